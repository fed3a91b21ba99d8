import type { FastifyReply } from "fastify";
import { fittingPeriod, periodSchema } from "../../moderation/dashboard.ts";
import { dashboardOperation } from "../../operations/overview.ts";
import { statusOperation } from "../../operations/status.ts";
import { concernsOf } from "./attention.ts";
import { chartsOf, tableOf } from "./charts.ts";
import { mirrorRows } from "./mirrors.ts";
import type { PanelPage, PanelVisit } from "./panel.ts";
import { startPage } from "./start.ts";
import { technicalState } from "./technical-state.ts";

export const OVERVIEW_PAGES: Record<string, PanelPage> = {
  "/dashboard": dashboardPage,
  "/start": startPage,
};

async function dashboardPage(visit: PanelVisit): Promise<FastifyReply> {
  const by =
    periodSchema.safeParse(visit.given.by).data ?? fittingPeriod(visit.reading, visit.moderated);
  const dashboard = await visit.ask(dashboardOperation, { by });
  const status = await visit.ask(statusOperation);
  return visit.page("dashboard", {
    ...dashboard,
    title: visit.say("tab.dashboard"),
    concerns: concernsOf(visit, dashboard.queue, status),
    periods: periodSchema.options.map((name) => ({
      name,
      label: visit.say(`chart.by.${name}`),
      isCurrent: name === by,
    })),
    periodLabel: visit.say(`chart.period.${by}`),
    charts: chartsOf(dashboard.activity, by, (key, values) => visit.say(key, values)),
    table: tableOf(dashboard.activity, by, visit.say("language")),
    busiestPages: visit.linked(dashboard.busiestPages),
    bestNotes: visit.linked(dashboard.bestNotes),
    worstPages: visit.linked(dashboard.worstPages),
    mirrors: mirrorRows(visit, status.mirrors),
    status: technicalState(visit, status),
    config: visit.renderer.config,
  });
}
