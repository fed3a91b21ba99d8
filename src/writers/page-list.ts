import { z } from "zod";
import type { Reading } from "../core/context.ts";
import type { Group } from "../groups/group.ts";
import { pagesOfGroups, requireModeratedPages } from "../groups/moderated-pages.ts";
import { canReadPage, canSeeGroup } from "../groups/permissions.ts";
import { closingRules } from "../notes/closed-pages.ts";

export const pageListSchema = z.object({
  /** What the last scan found, by key. */
  pages: z.array(z.object({ page: z.string(), title: z.string(), url: z.string() })),
  /** The patterns that were closed or opened, the latest first. */
  rules: z.array(z.object({ pattern: z.string(), closed: z.boolean() })),
});

export type PageList = z.infer<typeof pageListSchema>;

export function listPages(reading: Reading): PageList {
  const { db } = reading;
  requireModeratedPages(reading, "list the site's pages");
  const maySee = (group: Group): boolean => canSeeGroup(reading, group);
  const { where, values } = pagesOfGroups(db, maySee);
  return {
    pages: db.all(
      `SELECT page, title, url FROM site_pages AS notes WHERE NOT gone AND ${where} ORDER BY page`,
      values,
    ),
    rules: closingRules(db, maySee).filter(({ pattern }) => canReadPage(reading, pattern)),
  };
}
