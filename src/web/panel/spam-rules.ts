import type { FastifyReply } from "fastify";
import { publicKeyOf } from "../../bundle/public-key.ts";
import { excerptOf } from "../../moderation/excerpt.ts";
import { requireNote } from "../../notes/note.ts";
import { akismetStatus } from "../../notify/akismet-status.ts";
import { policyListOperation } from "../../operations/policies.ts";
import type { ListedPolicies } from "../../spam/policies/listing.ts";
import type { ListStatus } from "../../spam/policies/lists.ts";
import { kindSchema } from "../../spam/policies/policy.ts";
import { LOCAL_LIST } from "../../spam/policies/store.ts";
import { PROTECTIONS } from "../../spam/protections.ts";
import type { PanelVisit } from "./panel.ts";
import type { ProtectionRow, RuleRow } from "./views/spam.ts";

// The panel says "rule" for a policy.

export async function policiesPage(visit: PanelVisit): Promise<FastifyReply> {
  const { next, lists, policies } = await visit.ask(policyListOperation);
  return visit.page("policies", {
    title: visit.say("tab.policies"),
    kinds: kindSchema.options,
    policies: policies.map((policy) => ruleRow(visit, policy, lists)),
    hasRules: lists.some((list) => list.policies > 0),
    lists,
    usesLists: lists.some(({ name, url }) => name !== LOCAL_LIST || url !== null),
    key: publicKeyOf(visit.reading.keys.signing),
    protections: [...protectionRows(visit), akismetRow(visit)],
    filter: filterProgress(visit),
    more: visit.continued("skip", next),
  });
}

function ruleRow(
  visit: PanelVisit,
  policy: ListedPolicies["policies"][number],
  lists: ListStatus[],
): RuleRow {
  const { db } = visit.reading;
  const { kind, value, expiresAt } = policy;
  const [best] = policy.notes;
  const isHashed = kind === "email" && !value.includes("*");
  return {
    ...policy,
    value: value.replace(/^(sha256:.{8}).*/, "$1…"),
    isOwn: !lists.find(({ name }) => name === policy.list)?.source,
    isHashed,
    lastDay: expiresAt?.slice(0, 10) ?? null,
    bestMatch: best === undefined ? null : excerptOf(db, requireNote(db, best), value),
  };
}

function protectionRows(visit: PanelVisit): ProtectionRow[] {
  const { config } = visit.renderer;
  const limits = {
    links: config.max_links,
    copies: config.max_copies,
    notes: config.burst_notes,
    minutes: config.burst_minutes,
  };
  return PROTECTIONS.map(({ name }) => ({
    name,
    mode: config[`protect_${name}`],
    about: visit.say(`rules.about.${name}`, limits),
  }));
}

function akismetRow(visit: PanelVisit): ProtectionRow {
  return {
    name: "akismet",
    mode: visit.reading.config.protect_akismet,
    about: visit.say("rules.about.akismet"),
    fault: akismetStatus(visit.services.master)?.error ?? undefined,
  };
}

function filterProgress(visit: PanelVisit): string {
  const { spam, examples } = visit.services.master.spamChecks.filter.status();
  if (examples === 0) return visit.say("rules.filter.new");
  return visit.say("rules.filter.active", { spam, good: examples - spam });
}
