import { z } from "zod";
import type { Quote } from "../bundle/passage.ts";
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
  ip?: string;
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

/** What is counted against an hourly limit. */
export type LimitedAct = "notes" | "votes" | "flags" | "uploads" | "accounts";

/** What a note was written about. Its author's browser says so, and so it is a reader's text like any other. */
export interface NoteSource {
  quote: Quote | null;
  docsVersion: string | null;
}

/** A note that is about to be posted. */
export interface NewNote {
  id: number;
  /** Where it will be kept. */
  page: string;
  /** The key that its author gave, which may be an old one of that page. */
  writtenOn: string;
  text: string;
  name?: string;
  email?: string;
  attachments: { file: number; alt: string }[];
  /** The quote and the docs' version that it brings. */
  source?: NoteSource;
  /** What it will carry. */
  points: number;
}

/** What a command did to notes beyond what it was asked to do. */
export const consequencesSchema = z.object({
  /** How many notes left a private page, and can now be read by anyone. */
  notesMadePublic: z.int(),
  /** The notes that left a private page without being named, and went to the queue. */
  heldAsPrivate: z.array(z.int()),
  /** The notes that came to a page whose moderators have not read them, and went to the queue. */
  heldForReview: z.array(z.int()),
  /** The pages that notes were moved to, and that the last scan did not find. */
  unknownPages: z.array(z.string()).optional(),
});
export type Consequences = z.infer<typeof consequencesSchema>;

export function addConsequences(earlier: Consequences, later: Consequences): Consequences {
  const unknownPages = new Set([...(earlier.unknownPages ?? []), ...(later.unknownPages ?? [])]);
  return {
    notesMadePublic: earlier.notesMadePublic + later.notesMadePublic,
    heldAsPrivate: [...earlier.heldAsPrivate, ...later.heldAsPrivate],
    heldForReview: [...earlier.heldForReview, ...later.heldForReview],
    ...(unknownPages.size > 0 && { unknownPages: [...unknownPages] }),
  };
}

/**
 * Every command's events pass the gate, which keeps private text private, and unread or unscreened
 * text unpublished. A command that tells it nothing gets the strictest treatment. See src/gate/.
 */
export interface Gate {
  /** Refuses a caller who is over the hourly limit. The gate itself counts whatever has a text. */
  limit(act: LimitedAct, page: string): void;
  /** Screens a note ahead of its event, which has to say whether the note is pending. */
  wouldHold(note: NewNote): boolean;
  /** The caller means the notes that pass this test to become public, should they be private. */
  names(isNamed: (note: { id: number; page: string }) => boolean): void;
  /** The caller has read this note as it is now, and accepts it wherever they moderate. */
  approvesNote(id: number): void;
  /** The caller has read this note, and has chosen the page that it moves to. */
  placesNote(id: number): void;
  /** The caller has read all that a link shows, and accepts it there. `seen` is the revision at which they read it. */
  approvesLink(id: number, seen?: number): void;
  /** The command puts things back as they were before this action. */
  takesBack(action: number): void;
  /** Applies the rules to the events so far. A command calls it only to report what came of them. */
  settle(): Consequences;
}

export const sentimentSchema = z.enum(["up", "meh", "down"]);
export type Sentiment = z.infer<typeof sentimentSchema>;

/** The points that someone puts on a note or a link. */
export interface Offer {
  points?: number | null;
  opinion?: Sentiment | null;
}

/** What points do to the parts below them.  */
export interface Reputation {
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

/** Who has a say in a link depends on its kind, which links themselves do not know. */
export interface LinkRules {
  /** Whether the viewer may take back what `actor` did to a link. */
  mayUndo(
    viewer: Viewer,
    link: { kind: string; source: number | string; target: number | string },
    actor: number | null,
  ): boolean;
}

/** What a command is given. The master brings the last three from the parts further up. */
export interface Context extends Reading, Transaction {
  gate: Gate;
  reputation: Reputation;
  linkRules: LinkRules;
}

export type Command<Result> = (context: Context) => Result;

/** Runs commands as one caller, for work that waits in between. */
export type Run = <Result>(command: Command<Result>) => Promise<Result>;

/** What a long job says of each of its batches. */
export interface Batching {
  /** The action that its first batch began. */
  action?: number;
  /** True if it causes no mail and no webhook. */
  silent?: boolean;
}

export type RunBatch = <Result>(command: Command<Result>, batching?: Batching) => Promise<Result>;
