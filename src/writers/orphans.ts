import { z } from "zod";
import type { Viewer } from "../core/context.ts";
import { isPrivatePage } from "../groups/group.ts";
import { type ModeratedPages, requireModeratedPages } from "../groups/moderated-pages.ts";
import { isScanned, isUnknownPage } from "../notes/page-links.ts";
import { readSketch } from "./page-texts.ts";
import { type SitePage, sitePages } from "./site-pages.ts";
import { type KnownPage, successorFinder } from "./successors.ts";

/** A page that has notes, and that the site no longer has. */
export const orphanSchema = z.object({
  page: z.string(),
  /** What it was called, or else its key. */
  title: z.string(),
  notes: z.int(),
  /** The key of the page that it most likely became, that page's title, and what points to it. */
  suggestion: z.string().nullable(),
  suggestionTitle: z.string().nullable(),
  because: z.enum(["redirect", "text", "title", "name"]).nullable(),
});

export type Orphan = z.infer<typeof orphanSchema>;

export function orphanedPages(
  { db }: Viewer,
  { where, values }: ModeratedPages,
): Pick<Orphan, "page" | "notes">[] {
  if (!isScanned(db)) return [];
  return db
    .all<Pick<Orphan, "page" | "notes">>(
      `SELECT page, notes FROM page_counts AS notes
       WHERE notes > 0 AND ${where} AND page NOT IN (SELECT page FROM site_pages WHERE NOT gone)
       ORDER BY notes DESC, page`,
      values,
    )
    .filter(({ page }) => isUnknownPage(db, page));
}

export function listOrphans(viewer: Viewer): { orphans: Orphan[] } {
  const { db } = viewer;
  const orphans = orphanedPages(
    viewer,
    requireModeratedPages(viewer, "list the pages that are gone"),
  );
  if (orphans.length === 0) return { orphans: [] };

  const site = sitePages(db);
  const describe = (page: string): KnownPage => {
    const { title = "", digests = [] } = site.get(page) ?? {};
    return { page, title, sketch: readSketch(db, digests[0]) };
  };
  const isOffered = (page: string): boolean =>
    site.get(page)?.gone === false && !isPrivatePage(db, page);
  const findSuccessor = successorFinder([...site.keys()].filter(isOffered).map(describe));

  return {
    orphans: orphans.map(({ page, notes }): Orphan => {
      const target = endOfRedirects(site, page);
      const successor = isOffered(target)
        ? { page: target, because: "redirect" as const }
        : findSuccessor(describe(page));
      return {
        page,
        title: site.get(page)?.title || page,
        notes,
        suggestion: successor?.page ?? null,
        suggestionTitle: successor ? site.get(successor.page)?.title || successor.page : null,
        because: successor?.because ?? null,
      };
    }),
  };
}

function endOfRedirects(site: Map<string, SitePage>, start: string): string {
  const passed = new Set([start]);
  // A loop ends too, since a set takes no key twice.
  for (const page of passed) passed.add(site.get(page)?.redirect ?? page);
  return [...passed].at(-1) ?? start;
}
