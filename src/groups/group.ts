import { z } from "zod";
import { patternsOverlap } from "../bundle/page-pattern.ts";
import { readContent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";

/** The root group, which is the site itself. */
export const SITE = 1;

export const groupSettingsSchema = z.object({
  name: z.string(),
  private: z.boolean(),
  /** Patterns of the page keys that it claims. */
  pages: z.array(z.string()),
  /** What is approved without a moderator: requests to join, members' notes, and others' notes. */
  approveRequests: z.boolean(),
  approveMembers: z.boolean(),
  approveOthers: z.boolean(),
});

export type GroupSettings = z.infer<typeof groupSettingsSchema>;

export interface Group extends GroupSettings {
  id: number;
  creator: number;
  /** The event that holds its description. */
  savedSeq: number;
}

interface Row extends Omit<Group, keyof GroupSettings> {
  settings: string;
}

/** `where` is a fixed piece of SQL, never a user's text. */
export function groupsWhere(db: Database, where: string, ...values: unknown[]): Group[] {
  return db
    .all<Row>(
      `SELECT id, creator, saved_seq AS savedSeq, settings FROM groups WHERE ${where} ORDER BY id`,
      ...values,
    )
    .map(({ id, creator, savedSeq, settings }) => ({
      id,
      creator,
      savedSeq,
      ...JSON.parse(settings),
    }));
}

export function groupById(db: Database, id: number): Group {
  const [group] = db.remembered(`group ${id}`, () => groupsWhere(db, "id = ?", id));
  if (!group) throw new Error(`there is no group ${id}`);
  return group;
}

export function findGroup(db: Database, name: string): Group | undefined {
  return groupsWhere(db, "name = ?", name.trim())[0];
}

export function descriptionOf(db: Database, group: Group): string {
  return readContent(db, group.savedSeq, "description") ?? "";
}

/** `guide/*` also claims `guide`, the section's front page. */
export function withFrontPages(patterns: string[]): string[] {
  return [...new Set(patterns.flatMap((pattern) => [pattern, pattern.replace(/\/\*$/, "")]))];
}

/** Patterns as SQLite's GLOB reads them. */
export function globsOf(patterns: string[]): string[] {
  return withFrontPages(
    patterns.map((pattern) => pattern.replace(/\*+/g, "*").replace(/[?[]/g, "[$&]")),
  );
}

/** A group, and every other that may claim one of its pages. For the site, that is all groups. */
export function groupsSharingPages(db: Database, group: Group): Group[] {
  const own = withFrontPages(group.pages);
  return groupsWhere(db, "1").filter(
    (other) =>
      group.id === SITE ||
      other.id === group.id ||
      withFrontPages(other.pages).some((theirs) =>
        own.some((ours) => patternsOverlap(ours, theirs)),
      ),
  );
}

/** The groups, other than the site, that claim a page. */
export function groupsClaiming(db: Database, page: string): Group[] {
  const claims = "EXISTS (SELECT 1 FROM group_pages WHERE group_id = id AND ? GLOB glob)";
  return [...db.remembered(`groups claiming ${page}`, () => groupsWhere(db, claims, page))];
}

/** The groups whose roles and rules count on a page. One private claim outweighs all public ones. */
export function groupsGoverning(db: Database, page: string): Group[] {
  const claiming = groupsClaiming(db, page);
  if (claiming.length === 0) return [groupById(db, SITE)];
  return claiming.some((group) => group.private)
    ? claiming.filter((group) => group.private)
    : claiming;
}

export function isPrivatePage(db: Database, page: string): boolean {
  return groupsClaiming(db, page).some((group) => group.private);
}

/** The id of the first private group that claims a page. */
export function privateGroupOf(db: Database, page: string): number | null {
  return groupsClaiming(db, page).find((group) => group.private)?.id ?? null;
}

export const SITE_SETTINGS: GroupSettings = {
  name: "site",
  private: false,
  pages: [],
  approveRequests: true,
  approveMembers: true,
  approveOthers: true,
};
