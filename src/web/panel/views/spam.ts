import type { Config } from "../../../instance/settings.ts";
import type { CaseSummary } from "../../../moderation/cases.ts";
import type { NoteExcerpt } from "../../../moderation/excerpt.ts";
import type { Hammered } from "../../../moderation/hammer.ts";
import type { NoteDetails } from "../../../moderation/note-details.ts";
import type { Voter } from "../../../moderation/votes.ts";
import type { drawOperation } from "../../../operations/points.ts";
import type { ModeratorRecord } from "../../../reputation/meta.ts";
import type { ListedPolicies } from "../../../spam/policies/listing.ts";
import type { ListStatus } from "../../../spam/policies/lists.ts";
import type { Card, Continued, ResultOf } from "./common.ts";

interface Spared {
  notes: (NoteExcerpt & { isSpared?: boolean })[];
}

export interface SpamViews {
  case: CaseSummary &
    Continued & { addresses: string[]; notes: Card<NoteDetails & { isHammered: boolean }>[] };
  cases: { cases: CaseSummary[] };
  hammer: Spared & { hammered: Hammered };
  meta: {
    groups: (ResultOf<typeof drawOperation> & {
      name: string;
      records: ModeratorRecord[];
      funds: number;
      canPay: boolean;
    })[];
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
  voters: { days: number; voters: Voter[] };
}

export interface SpamPartials {
  "master/admin/spare": Spared;
}
