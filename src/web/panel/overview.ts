import { dashboardOperation } from "../../operations/overview.ts";
import { statusOperation, statusRows } from "../../operations/status.ts";
import { chartsOf } from "./charts.ts";
import type { PanelPage } from "./panel.ts";

export const OVERVIEW_PAGES: Record<string, PanelPage> = {
  async "/dashboard"(visit) {
    const dashboard = await visit.ask(dashboardOperation);
    const status = statusRows(await visit.ask(statusOperation));
    return visit.page("dashboard", {
      ...dashboard,
      title: "Dashboard",
      busiestPages: visit.linked(dashboard.busiestPages),
      bestNotes: visit.linked(dashboard.bestNotes),
      charts: chartsOf(dashboard.activity),
      status,
      config: visit.renderer.config,
    });
  },
};
