import { publicKeyOf } from "../../bundle/public-key.ts";
import { includesRole } from "../../core/roles.ts";
import { roleIn } from "../../groups/permissions.ts";
import { listCases } from "../../moderation/cases.ts";
import { isHammerReason } from "../../notes/status.ts";
import { hammerOperation, pruneOperation } from "../../operations/bulk.ts";
import { drawOperation } from "../../operations/points.ts";
import { describeFilter, policyListOperation } from "../../operations/policies.ts";
import { caseOperation, votersOperation } from "../../operations/review.ts";
import { tidy } from "../../reputation/balance.ts";
import { recordsOf } from "../../reputation/meta.ts";
import { showPoints } from "../../reputation/views.ts";
import { kindSchema } from "../../spam/policies/policy.ts";
import { PROTECTIONS } from "../../spam/protections.ts";
import type { PanelPage } from "./panel.ts";

/** As many as someone can look through. */
const PRUNED_AT_ONCE = 200;

export const SPAM_PAGES: Record<string, PanelPage> = {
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
};
