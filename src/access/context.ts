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

export type Deed = "notes" | "votes" | "flags";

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

/** What a command is given. */
export interface Context extends Reading, Transaction {
  guard: Guard;
}

export type Command<Result> = (context: Context) => Result;
