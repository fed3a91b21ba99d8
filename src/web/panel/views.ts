import type { PastNote } from "../../audit/past.ts";
import type { Tally } from "../../bundle/tally.ts";
import type { LinkView } from "../../links/views.ts";
import type { Flag } from "../../moderation/flags.ts";
import type { NoteDetails } from "../../moderation/note-details.ts";
import type { Suggestion } from "../../moderation/queue.ts";
import type { NoteVotes } from "../../moderation/votes.ts";
import type { Version } from "../../notes/history.ts";
import type { Entry } from "../../operations/overview.ts";
import type { Byline, NoteView } from "../../publish/page-view.ts";
import type { WaitingReason } from "../../reputation/reasons.ts";
import type { InboxItem } from "../../writers/inbox.ts";
import type { Orphan } from "../../writers/orphans.ts";
import type { PageList } from "../../writers/page-list.ts";
import type { WithProblem } from "../views/common.ts";
import type { Frame } from "../views.ts";
import type { PanelFrame } from "./frame.ts";
import type { Card, Continued, WithKnownPages } from "./views/common.ts";
import type { OverviewPartials, OverviewViews } from "./views/overview.ts";
import type { PeoplePartials, PeopleViews } from "./views/people.ts";
import type { SettingsPartials, SettingsViews } from "./views/settings.ts";
import type { SpamPartials, SpamViews } from "./views/spam.ts";

// What the templates in `master/admin/` are given.

export interface InboxCard extends InboxItem {
  label: string;
  /** Null for a page's feedback. */
  shown: NoteView | null;
  replies: NoteView[];
  moderates: boolean;
}

interface Cards extends Continued {
  notes: Card<NoteDetails & { suggestion?: Suggestion }>[];
}

export interface PanelViews extends OverviewViews, PeopleViews, SettingsViews, SpamViews {
  inbox: Continued & {
    kinds: { why: string; label: string; count: number }[];
    items: InboxCard[];
    /** How many pages have notes and are gone. */
    orphans: number;
  };
  pages: WithKnownPages &
    Pick<PageList, "rules"> & { orphans: (Orphan & { url: string | null })[] };
  log: WithProblem & Continued & { entries: Entry[]; kinds: string[] };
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
  queue: Cards & WithKnownPages & { links: LinkView[]; waitingReasons: WaitingReason[] };
  search: WithProblem & Cards & WithKnownPages & { isFiltered: boolean; statuses: string[] };
}

/** What each partial takes from its caller. */
export interface PanelPartials
  extends OverviewPartials,
    PeoplePartials,
    SettingsPartials,
    SpamPartials {
  "master/admin/actions": NoteDetails & { suggestion?: Suggestion; open?: boolean };
  "master/admin/cards": Cards & Pick<Frame, "base" | "csrf" | "here"> & Pick<PanelFrame, "seen">;
  "master/admin/entries": { entries: Entry[] };
  "master/admin/facts": Card & { selectable?: boolean };
  "master/admin/inbox-feedback": InboxCard;
  "master/admin/inbox-note": InboxCard;
  "master/admin/known-pages": WithKnownPages;
  "master/admin/passage": Pick<NoteDetails, "quote">;
  "master/admin/reasons": Record<never, never>;
  "master/admin/tabs": Pick<Frame, "base"> & Pick<PanelFrame, "tabs" | "moreTabs" | "did">;
}
