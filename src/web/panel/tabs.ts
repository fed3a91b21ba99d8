import { includesRole } from "../../core/roles.ts";
import { groupById, SITE } from "../../groups/group.ts";
import { ownsSite, roleIn } from "../../groups/permissions.ts";
import { featuresFor } from "../features.ts";
import type { Visit } from "../visit.ts";
import type { PanelFrame, Tab } from "./frame.ts";

/** Each with its path, and whom it is for. A writer has only the inbox. */
const EVERYDAY = [
  ["queue", "/admin", "moderators"],
  ["inbox", "/admin/inbox", "writers"],
  ["notes", "/admin/notes", "moderators"],
  ["people", "/admin/people", "moderators"],
  ["dashboard", "/admin/dashboard", "moderators"],
  ["settings", "/admin/settings", "owners"],
] as const;

const OCCASIONAL = [
  ["pages", "/admin/pages", "moderators"],
  ["policies", "/admin/policies", "siteModerators"],
  ["cases", "/admin/cases", "moderators"],
  ["voters", "/admin/voters", "moderators"],
  ["meta", "/admin/meta", "raters"],
  ["log", "/admin/log", "moderators"],
  ["transfer", "/admin/transfer", "owners"],
  ["start", "/admin/start", "owners"],
] as const;

/** Nobody is offered a tab that would only tell them that they lack a role. */
export function tabsFor(
  visit: Visit,
  here: string,
  moderates: boolean,
  counts: Record<string, number>,
): Pick<PanelFrame, "tabs" | "moreTabs"> {
  const { reading } = visit;
  const isAmong = {
    writers: true,
    moderators: moderates,
    siteModerators: includesRole(roleIn(reading, groupById(reading.db, SITE)), "moderator"),
    raters: featuresFor(reading).meta,
    owners: ownsSite(reading),
  };
  const path = here.replace(/[?#].*/, "");
  const tabsOf = (list: typeof EVERYDAY | typeof OCCASIONAL): Tab[] =>
    list
      .filter(([, , audience]) => isAmong[audience])
      .map(([name, own]) => ({
        label: visit.t(`panel.tab.${name}`),
        path: own,
        isCurrent: path === own || (own !== "/admin" && path.startsWith(`${own}/`)),
        count: counts[name] ?? 0,
      }));
  return { tabs: tabsOf(EVERYDAY), moreTabs: tabsOf(OCCASIONAL) };
}
