import type { Config } from "../../../instance/settings.ts";
import type { Dashboard } from "../../../moderation/dashboard.ts";
import type { NoteExcerpt } from "../../../moderation/excerpt.ts";
import type { dashboardOperation } from "../../../operations/overview.ts";
import type { Chart } from "../charts.ts";
import type { Linked, ResultOf } from "./common.ts";

export interface OverviewViews {
  dashboard: Omit<ResultOf<typeof dashboardOperation>, "busiestPages" | "bestNotes"> & {
    busiestPages: Linked<Dashboard["busiestPages"][number]>[];
    bestNotes: Linked<NoteExcerpt>[];
    charts: Chart[];
    status: { name: string; text: string }[];
    config: Config;
  };
}

export interface OverviewPartials {
  "master/admin/chart": Chart;
}
