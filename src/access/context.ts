import { z } from "zod";
import type { Keys } from "../instance/keys.ts";
import type { Config } from "../instance/settings.ts";
import type { Database } from "../ledger/database.ts";
import type { Transaction } from "../ledger/ledger.ts";

/** The outcome of a human check: a challenge of ours that was solved, or a failed attempt. */
export type Proof = { challenge: string; expiresAt: number } | "wrong";

/** Who is asking, as far as a door could tell. What they may do is for the command to decide. */
export interface Caller {
  account: number | null;
  /** The origin of the mirror whose token this is. A mirror may be anyone's, and can do little. */
  mirror?: string;
  /** The token or sign-in that they showed. */
  credential?: number;
  /** Absent on the command line. */
  address?: string;
  /** The secret that an author's browser keeps for one note. */
  noteSecret?: string;
  proof?: Proof;
  /** True where a listed mirror has checked that they are human. */
  isVouchedFor?: boolean;
}

/** All that it takes to tell what someone may see and do. */
export interface Viewer {
  db: Database;
  caller: Caller;
}

/** What a query is given. */
export interface Reading extends Viewer {
  now: number;
  config: Config;
  keys: Keys;
}

export type Deed = "notes" | "votes" | "flags" | "uploads";

/** A text that is about to become a note, or a new version of `note`. */
export interface Proposal {
  page: string;
  text: string;
  name?: string;
  email?: string;
  note?: number;
}

export interface Screening {
  holds: boolean;
  /** Keeps what was found with the note. `isHeldAnyway` if it needs review for another reason. */
  record(note: number, isHeldAnyway: boolean): void;
}

/** What contributions pass through. It refuses by throwing. The master brings it from further up. */
export interface Guard {
  limit(context: Context, deed: Deed, page: string): void;
  screen(context: Context, proposal: Proposal): Screening;
}

export const sentimentSchema = z.enum(["up", "meh", "down"]);
export type Sentiment = z.infer<typeof sentimentSchema>;

/** The points that someone puts on a note or a link. */
export interface Offer {
  points?: number | null;
  opinion?: Sentiment | null;
}

/** What points do to the parts below them. The master brings it from further up. */
export interface Treasury {
  /** The group's verdict on what carries so many points, or undefined if it has no such rule. */
  approves(
    context: Context,
    group: number,
    what: "member" | "other" | "request",
    points: number,
  ): boolean | undefined;
  /** What a note on this page will carry: the offer, or the price of posting if that is more. */
  stakeFor(context: Context, page: string, offer: Offer): number;
  carriedBy(context: Context, note: number): number;
  stakeOnNote(context: Context, note: number, offer: Offer): void;
  stakeOnLink(context: Context, link: number, offer: Offer): void;
  chargeForBytes(context: Context, bytes: number): number;
  isTrusted(context: Context): boolean;
  weightOfFlag(context: Context): number;
}

/** What a command is given. */
export interface Context extends Reading, Transaction {
  guard: Guard;
  treasury: Treasury;
}

export type Command<Result> = (context: Context) => Result;

/** Runs commands as one caller, for work that waits in between. */
export type Run = <Result>(command: Command<Result>) => Promise<Result>;
