import type { PastNote } from "../../audit/past.ts";
import type { Tally } from "../../bundle/tally.ts";
import type { Config } from "../../instance/settings.ts";
import type { LinkView } from "../../links/views.ts";
import type { CaseSummary } from "../../moderation/cases.ts";
import type { Dashboard } from "../../moderation/dashboard.ts";
import type { NoteExcerpt } from "../../moderation/excerpt.ts";
import type { Flag } from "../../moderation/flags.ts";
import type { Hammered } from "../../moderation/hammer.ts";
import type { NoteDetails } from "../../moderation/note-details.ts";
import type { Suggestion } from "../../moderation/queue.ts";
import type { NoteVotes, Voter } from "../../moderation/votes.ts";
import type { Version } from "../../notes/history.ts";
import type { Operation } from "../../operations/operation.ts";
import type { dashboardOperation, Entry } from "../../operations/overview.ts";
import type { drawOperation } from "../../operations/points.ts";
import type { Byline, NoteView } from "../../publish/page-view.ts";
import type { ModeratorRecord } from "../../reputation/meta.ts";
import type { WaitingReason } from "../../reputation/reasons.ts";
import type { ListedPolicies } from "../../spam/policies/listing.ts";
import type { ListStatus } from "../../spam/policies/lists.ts";
import type { InboxItem } from "../../writers/inbox.ts";
import type { Orphan } from "../../writers/orphans.ts";
import type { PageList } from "../../writers/page-list.ts";
import type { Frame, WithProblem } from "../views.ts";
import type { PanelFrame } from "./frame.ts";

// What the templates in `master/admin/` are given.

export type Card<Details = NoteDetails> = Linked<Details> & Tally & { html: string };

export type Linked<Row> = Row & { pageTitle: string; url: string };

/** For a page with a form that moves notes. */
interface WithKnownPages {
  knownPages: PageList["pages"];
}

export interface InboxCard extends InboxItem {
  label: string;
  /** Null for a page's feedback. */
  shown: NoteView | null;
  replies: NoteView[];
  moderates: boolean;
}

interface Continued {
  /** The path of the list's next page. */
  more: string | null;
}

interface Cards extends Continued {
  notes: Card<NoteDetails & { suggestion?: Suggestion }>[];
}

interface Spared {
  notes: (NoteExcerpt & { isSpared?: boolean })[];
}

/** Each bar is one unit wide, less a gap. */
export interface Chart
  extends Record<"name" | "label" | "first" | "last", string>,
    Record<"highest" | "total" | "width", number> {
  bars: { period: string; count: number; x: number; y: number; height: number }[];
}

type ResultOf<Of> = Of extends Operation<infer Result> ? Result : never;

export interface PanelViews {
  case: CaseSummary &
    Continued & { addresses: string[]; notes: Card<NoteDetails & { isHammered: boolean }>[] };
  cases: { cases: CaseSummary[] };
  dashboard: Omit<ResultOf<typeof dashboardOperation>, "busiestPages" | "bestNotes"> & {
    busiestPages: Linked<Dashboard["busiestPages"][number]>[];
    bestNotes: Linked<NoteExcerpt>[];
    charts: Chart[];
    status: { name: string; text: string }[];
    config: Config;
  };
  hammer: Spared & { hammered: Hammered };
  inbox: Continued & {
    kinds: { why: string; label: string; count: number }[];
    items: InboxCard[];
    /** How many pages have notes and are gone. */
    orphans: number;
  };
  pages: WithKnownPages &
    Pick<PageList, "rules"> & { orphans: (Orphan & { url: string | null })[] };
  log: WithProblem & Continued & { entries: Entry[]; kinds: string[] };
  meta: {
    groups: (ResultOf<typeof drawOperation> & {
      name: string;
      records: ModeratorRecord[];
      funds: number;
      canPay: boolean;
    })[];
  };
  note: WithKnownPages & {
    note: Card<NoteDetails & { allFlags: Flag[] }>;
    versions: Version[];
    votes: NoteVotes & { hasImported: boolean };
    entries: Entry[];
    mayErase: boolean;
  };
  past: WithProblem & {
    past: { page: string; at: string } | null;
    notes: (PastNote & Tally & Byline & { indent: number; html: string })[];
  };
  policies: Continued & {
    kinds: string[];
    lists: ListStatus[];
    policies: (ListedPolicies["policies"][number] & { isOwn: boolean })[];
    key: string;
    protections: { name: string; mode: string }[];
    filter: string;
  };
  prune: Spared & { limit: number; config: Config };
  queue: Cards & WithKnownPages & { links: LinkView[]; waitingReasons: WaitingReason[] };
  search: WithProblem & Cards & WithKnownPages & { isFiltered: boolean; statuses: string[] };
  voters: { days: number; voters: Voter[] };
}

/** What each partial takes from its caller. */
export interface PanelPartials {
  "master/admin/actions": NoteDetails & { suggestion?: Suggestion; open?: boolean };
  "master/admin/cards": Cards & Pick<Frame, "base" | "csrf" | "here"> & Pick<PanelFrame, "seen">;
  "master/admin/chart": Chart;
  "master/admin/entries": { entries: Entry[] };
  "master/admin/facts": Card & { selectable?: boolean };
  "master/admin/inbox-feedback": InboxCard;
  "master/admin/inbox-note": InboxCard;
  "master/admin/known-pages": WithKnownPages;
  "master/admin/passage": Pick<NoteDetails, "quote">;
  "master/admin/reasons": Record<never, never>;
  "master/admin/spare": Spared;
  "master/admin/tabs": Pick<Frame, "base"> & Pick<PanelFrame, "tabs" | "did">;
}
