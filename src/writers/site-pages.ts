import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Context, Viewer } from "../core/context.ts";
import { defineEvent } from "../core/events.ts";
import { counted } from "../core/wording.ts";
import { requireRole } from "../groups/permissions.ts";
import type { Database } from "../ledger/database.ts";

const sitePageSchema = z.object({
  /** A path on the site. */
  url: z.string(),
  title: z.string(),
  /** Of its text in each of its languages. The texts are kept beside the ledger. */
  digests: z.array(z.string()),
  gone: z.boolean(),
  /** The key that the site now sends its readers to. */
  redirect: z.string().nullable(),
});

/** What the master knows of one key from its scans. */
export type SitePage = z.infer<typeof sitePageSchema>;

const changeSchema = z.object({
  page: z.string(),
  now: sitePageSchema.nullable(),
  previous: sitePageSchema.nullable(),
});

export type PageChange = z.infer<typeof changeSchema>;

export const siteScanned = defineEvent({
  name: "site.scanned",
  schema: z.object({ changes: z.array(changeSchema) }),
  derive(db, { changes }) {
    for (const { page, now } of changes) {
      db.run("DELETE FROM site_pages WHERE page = ?", page);
      if (!now) continue;
      db.run("INSERT INTO site_pages VALUES (:page, :url, :title, :digests, :gone, :redirect)", {
        ...now,
        page,
        digests: JSON.stringify(now.digests),
        gone: Number(now.gone),
      });
    }
  },
  sentence: ({ changes }) =>
    `scanned the site, and found ${counted(changes.length, "page")} changed`,
  aboutSite: true,
  undo(context, { changes }): boolean {
    requireScanner(context);
    const known = sitePages(context.db);
    const standing = changes.filter(({ page, now }) =>
      isDeepStrictEqual(known.get(page) ?? null, now),
    );
    recordChanges(
      context,
      standing.map(({ page, now, previous }) => ({ page, now: previous, previous: now })),
    );
    return standing.length > 0;
  },
});

export function recordChanges(context: Context, changes: PageChange[]): void {
  if (changes.length > 0) context.append(siteScanned, { changes });
}

/** A scan decides which notes are held on any page, so a group's moderator cannot make one. */
export function requireScanner(viewer: Viewer): void {
  requireRole(viewer, "moderator", "scan the site");
}

type Row = Omit<SitePage, "digests" | "gone"> & { page: string; digests: string; gone: 0 | 1 };

/** By key. */
export function sitePages(db: Database): Map<string, SitePage> {
  const rows = db.all<Row>("SELECT * FROM site_pages");
  return new Map(
    rows.map(({ page, digests, gone, ...rest }) => [
      page,
      { ...rest, digests: JSON.parse(digests), gone: gone === 1 },
    ]),
  );
}
