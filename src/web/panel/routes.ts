import type { FastifyReply } from "fastify";
import { EVENT_KINDS } from "../../audit/log.ts";
import { publicKeyOf } from "../../bundle/public-key.ts";
import { tally } from "../../bundle/tally.ts";
import { familyOf } from "../../core/actions.ts";
import { includesRole } from "../../core/roles.ts";
import { roleIn, roleOnPage } from "../../groups/permissions.ts";
import { listCases } from "../../moderation/cases.ts";
import { showNote } from "../../moderation/note-details.ts";
import { votesOfNote } from "../../moderation/votes.ts";
import { noteHistory } from "../../notes/history.ts";
import { statusSchema } from "../../notes/note.ts";
import { isHammerReason } from "../../notes/status.ts";
import { hammerOperation, pruneOperation } from "../../operations/bulk.ts";
import { dashboardOperation, logOperation, pastOperation } from "../../operations/overview.ts";
import { drawOperation } from "../../operations/points.ts";
import { describeFilter, policyListOperation } from "../../operations/policies.ts";
import {
  caseOperation,
  queueOperation,
  searchOperation,
  votersOperation,
} from "../../operations/review.ts";
import { statusOperation, statusRows } from "../../operations/status.ts";
import { bylineOf, DEEPEST_INDENT } from "../../publish/page-view.ts";
import { renderNote } from "../../render/note.ts";
import { tidy } from "../../reputation/balance.ts";
import { recordsOf } from "../../reputation/meta.ts";
import { showPoints } from "../../reputation/views.ts";
import { kindSchema } from "../../spam/policies/policy.ts";
import { PROTECTIONS } from "../../spam/protections.ts";
import type { App, Services } from "../app.ts";
import { chartsOf } from "./charts.ts";
import { PanelVisit } from "./panel.ts";
import { inboxPage, pagesPage } from "./writers.ts";

type PanelPage = (visit: PanelVisit) => Promise<FastifyReply>;

/** As many as someone can look through. */
const PRUNED_AT_ONCE = 200;

const PAGES: Record<string, PanelPage> = {
  async ""(visit) {
    if (visit.moderated.groups.length === 0) return visit.goTo("/admin/inbox");
    const { notes, next, links, reasons } = await visit.ask(queueOperation);
    return visit.page("queue", {
      title: "Queue",
      links,
      knownPages: visit.knownPages,
      waitingReasons: reasons,
      notes: notes.map((note) => visit.card(note)),
      more: visit.continued("skip", next),
    });
  },

  async "/notes"(visit) {
    const { result, problem } = await visit.tryAsking(searchOperation);
    const notes = result?.notes.map((note) => visit.card(note)) ?? [];
    const { page, author, address, status, from, until } = visit.given;
    const isFiltered = [page, author, address, status, from, until].some(Boolean);
    return visit.page("search", {
      title: "Notes",
      problem,
      notes,
      isFiltered,
      knownPages: visit.knownPages,
      statuses: [...statusSchema.options, "flagged", "reported"],
      more: visit.continued("skip", result?.next),
    });
  },

  async "/notes/:id"(visit) {
    const { reading } = visit;
    const id = Number(visit.given.id);
    const note = showNote(reading, id);
    const votes = votesOfNote(reading, id);
    const { entries } = await visit.ask(logOperation, { note: id, kind: "note" });
    return visit.page("note", {
      title: `Note ${id}`,
      note: visit.card(note),
      versions: noteHistory(reading, id).versions.reverse(),
      votes: { ...votes, hasImported: votes.imported.up + votes.imported.down > 0 },
      entries,
      knownPages: visit.knownPages,
      mayErase: includesRole(roleOnPage(reading, note.page), "owner"),
    });
  },

  "/inbox": inboxPage,
  "/pages": pagesPage,

  async "/voters"(visit) {
    return visit.page("voters", {
      title: "The busiest voters",
      ...(await visit.ask(votersOperation)),
    });
  },

  async "/hammer"(visit) {
    // Previewed whole as well, so that the notes that are left out stay in the list.
    const whole = await visit.ask(hammerOperation, { except: [], previewed: undefined });
    const hammered = await visit.ask(hammerOperation, { previewed: undefined });
    const taken = new Set(hammered.notes.map(({ id }) => id));
    const notes = whole.notes.map((note) => ({ ...note, isSpared: !taken.has(note.id) }));
    return visit.page("hammer", { title: `Hammer ${hammered.target}`, hammered, notes });
  },

  async "/dashboard/prune"(visit) {
    const { notes } = await visit.ask(pruneOperation, { limit: PRUNED_AT_ONCE });
    return visit.page("prune", {
      title: "Prune",
      notes,
      limit: PRUNED_AT_ONCE,
      config: visit.renderer.config,
    });
  },

  async "/cases"(visit) {
    return visit.page("cases", { title: "Cases", ...listCases(visit.reading) });
  },

  async "/cases/:id"(visit) {
    const shown = await visit.ask(caseOperation);
    return visit.page("case", {
      ...shown,
      title: `Case ${shown.id}`,
      notes: shown.notes.map((note) =>
        visit.card({ ...note, isHammered: isHammerReason(note.reason) }),
      ),
      more: visit.continued("skip", shown.next),
    });
  },

  async "/policies"(visit) {
    const { next, ...listed } = await visit.ask(policyListOperation);
    const { config } = visit.renderer;
    return visit.page("policies", {
      ...listed,
      title: "Policies",
      kinds: kindSchema.options,
      policies: listed.policies.map((policy) => ({
        ...policy,
        value: policy.value.replace(/^(sha256:.{8}).*/, "$1…"),
        isOwn: !listed.lists.find(({ name }) => name === policy.list)?.source,
      })),
      key: publicKeyOf(visit.reading.keys.signing),
      protections: PROTECTIONS.map(({ name }) => ({ name, mode: config[`protect_${name}`] })),
      filter: describeFilter(visit.services.master.spamChecks.filter.status()),
      more: visit.continued("skip", next),
    });
  },

  async "/meta"(visit) {
    const { reading } = visit;
    const groups = [];
    for (const group of visit.moderated.groups) {
      const { name } = group;
      const role = roleIn(reading, group);
      if (!includesRole(role, "meta-moderator")) continue;
      const { drawn } = await visit.ask(drawOperation, { group: name });
      const records = includesRole(role, "owner") ? recordsOf(reading, name).records : [];
      const funds = showPoints(reading, { target: `group:${name}` }).spendable ?? 0;
      groups.push({
        name,
        drawn,
        records,
        funds,
        canPay: funds >= tidy(reading.config.meta_points + reading.config.meta_reward),
      });
    }
    return visit.page("meta", { title: "Meta-moderation", groups });
  },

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

  async "/log"(visit) {
    const { result, problem } = await visit.tryAsking(logOperation);
    const families = EVENT_KINDS.map(familyOf);
    const kinds = [...new Set([...families, ...EVENT_KINDS])].sort();
    return visit.page("log", {
      title: "Log",
      problem,
      entries: result?.entries ?? [],
      kinds,
      more: visit.continued("before", result?.next),
    });
  },

  async "/log/past"(visit) {
    const { result, problem } =
      visit.given.page && visit.given.at
        ? await visit.tryAsking(pastOperation)
        : { result: null, problem: null };
    const notes = result?.notes.map((note) => ({
      ...note,
      ...tally(note.up, note.down),
      ...bylineOf(note),
      indent: Math.min(note.depth, DEEPEST_INDENT),
      html: renderNote(note.text ?? "(erased)", note.markup),
    }));
    return visit.page("past", {
      title: "A page's past",
      problem,
      past: result,
      notes: notes ?? [],
    });
  },
};

const FOR_WRITERS = ["", "/inbox"];

export function adminRoutes(app: App, services: Services): void {
  for (const [path, page] of Object.entries(PAGES)) {
    const role = FOR_WRITERS.includes(path) ? "writer" : "moderator";
    app.get(`/admin${path}`, (request, reply) =>
      page(new PanelVisit(services, request, reply, role)),
    );
  }
}
