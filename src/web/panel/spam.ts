import { pruneOperation } from "../../operations/bulk.ts";
import { votersOperation } from "../../operations/review.ts";
import { casePage, casesPage, hammerPage } from "./blocking.ts";
import type { PanelPage } from "./panel.ts";
import { ratingsPage } from "./ratings.ts";
import { policiesPage } from "./spam-rules.ts";
import { spareCards } from "./spare-cards.ts";

/** Keeps a preview quick, and what one undo brings back small. */
const PRUNED_AT_ONCE = 200;

export const SPAM_PAGES: Record<string, PanelPage> = {
  "/hammer": hammerPage,
  "/cases": casesPage,
  "/cases/:id": casePage,
  "/policies": policiesPage,
  "/meta": ratingsPage,

  async "/voters"(visit) {
    return visit.page("voters", {
      title: visit.say("tab.voters"),
      ...(await visit.ask(votersOperation)),
    });
  },

  async "/dashboard/prune"(visit) {
    const { notes } = await visit.ask(pruneOperation, { limit: PRUNED_AT_ONCE });
    return visit.page("prune", {
      title: visit.say("prune.title"),
      ...spareCards(visit, notes),
      limit: PRUNED_AT_ONCE,
      config: visit.renderer.config,
    });
  },
};
