import type { Quote } from "../bundle/passage.ts";

// What this browser keeps for its reader. Nothing is stored until they write, vote, sort or sign in.

export const HOUR = 3_600_000;

/** A note that was written here. */
export interface OwnNote {
  secret: string;
  /** By this browser's clock. */
  editableUntil: number;
  page: string;
  replyTo: number | null;
  text: string;
  version: number;
  /** Its secret is then kept for longer, so that its author can choose an answer. */
  isQuestion?: boolean;
  /** How it differs from the mirror's copy, until the mirror has caught up. */
  news?: { status: string; article?: string };
}

export interface Draft {
  text: string;
  name: string;
  email: string;
  kind?: string;
  isKindChosen?: boolean;
  quote?: Quote;
  /** Kept with the draft, so that sending it again after a lost answer makes no second note. */
  secret: string;
}

interface Kinds {
  note: OwnNote;
  draft: Draft;
  vote: string;
  /** A sign-in that is under way, by its state. */
  attempt: { verifier: string; from: string; returnTo: string };
  /** These are under the id 0. `failure` and `signedIn` say how a sign-in has just ended. */
  name: string;
  sort: string;
  failure: true;
  signedIn: true;
  account: { token: string; handle: string; isModerator?: boolean };
}

type Entries = Record<string, { value: unknown; until: number }>;

export interface Memory {
  get<Kind extends keyof Kinds>(kind: Kind, id: string | number): Kinds[Kind] | undefined;
  ids(kind: keyof Kinds): string[];
  /** Without a value, it forgets. Gives false if that will not outlast this page. */
  set<Kind extends keyof Kinds>(
    kind: Kind,
    id: string | number,
    value?: Kinds[Kind],
    life?: number,
  ): boolean;
}

// Where storage is blocked or full, things are remembered for as long as the page is open.
let unstored: Entries | undefined;

export function memoryFor(master: string): Memory {
  const name = `mirrornotes ${master}`;

  function read(): Entries {
    try {
      const entries: Entries = unstored ?? JSON.parse(localStorage.getItem(name) ?? "{}");
      return Object.fromEntries(
        Object.entries(entries).filter(([, { until }]) => until > Date.now()),
      );
    } catch {
      return {};
    }
  }

  return {
    get: <Kind extends keyof Kinds>(kind: Kind, id: string | number) =>
      // Only `set` writes these entries, so each is of its kind.
      read()[`${kind} ${id}`]?.value as Kinds[Kind] | undefined,
    ids: (kind) =>
      Object.keys(read())
        .filter((key) => key.startsWith(`${kind} `))
        .map((key) => key.slice(kind.length + 1)),
    set(kind, id, value, life = 24 * HOUR) {
      const entries = read();
      if (value === undefined) delete entries[`${kind} ${id}`];
      else entries[`${kind} ${id}`] = { value, until: Date.now() + life };
      try {
        localStorage.setItem(name, JSON.stringify(entries));
      } catch {
        unstored = entries;
      }
      return !unstored;
    },
  };
}
