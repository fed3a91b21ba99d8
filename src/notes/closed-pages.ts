import { z } from "zod";
import { pageKey } from "../bundle/page-key.ts";
import { pagePattern } from "../bundle/page-pattern.ts";
import type { Context } from "../core/context.ts";
import { defineEvent } from "../core/events.ts";
import { globsOf, isPrivatePage, withFrontPages } from "../groups/group.ts";
import { canReadPage, requireRole, writesPage } from "../groups/permissions.ts";
import type { Database } from "../ledger/database.ts";
import { markPageChanged } from "../ledger/page-changes.ts";
import { Refusal } from "../refusal.ts";
import { currentKey, keysOf, pagesMatching } from "./places.ts";

// A closed page keeps its notes and takes no new ones. Of the patterns that match a page, the one
// that was closed or opened last decides, so one page can be opened in a closed section.

const ruleSchema = z.object({ closed: z.boolean(), rank: z.int() });
type Rule = z.infer<typeof ruleSchema>;

export const pagesSwitched = defineEvent({
  name: "page.switched",
  schema: z.object({
    pattern: z.string(),
    rule: ruleSchema.nullable(),
    previous: ruleSchema.nullable(),
  }),
  derive(db, { pattern, rule }, { seq }) {
    const globs = globsOf([pattern]);
    db.run("DELETE FROM closed_pages WHERE pattern = ?", pattern);
    if (rule) {
      const row = [pattern, JSON.stringify(globs), Number(rule.closed), rule.rank];
      db.run("INSERT INTO closed_pages VALUES (?, ?, ?, ?)", ...row);
    }
    // The pattern stands for the pages without notes, so that a publish follows even if no other matches.
    for (const page of [pattern, ...pagesMatching(db, globs)])
      for (const key of keysOf(db, page)) markPageChanged(db, key, seq);
  },
  sentence: ({ pattern, rule }) => `${rule?.closed ? "closed" : "opened"} the pages ${pattern}`,
  undo(context, { pattern, rule, previous }): boolean {
    requireSwitcher(context, pattern);
    if (ruleOf(context.db, pattern)?.rank !== rule?.rank) return false;
    context.append(pagesSwitched, { pattern, rule: previous, previous: rule });
    return true;
  },
});

function ruleOf(db: Database, pattern: string): Rule | null {
  const row = db.get<{ closed: 0 | 1; rank: number }>(
    "SELECT closed, rank FROM closed_pages WHERE pattern = ?",
    pattern,
  );
  return row ? { closed: row.closed === 1, rank: row.rank } : null;
}

/** A group whose claim matches the pattern itself claims all that the pattern matches. */
function requireSwitcher(context: Context, pattern: string): void {
  requireRole(context, "moderator", "close or open these pages", { page: pattern });
}

function isKeyClosed(db: Database, key: string): boolean {
  const closed = db.value(
    "SELECT closed FROM closed_pages, json_each(globs) WHERE ? GLOB value ORDER BY rank DESC",
    key,
  );
  return closed === 1;
}

/** An old key of a moved page is closed with that page, and can be closed by itself. */
export function isClosed(db: Database, key: string): boolean {
  return isKeyClosed(db, key) || isKeyClosed(db, currentKey(db, key));
}

/** Its writers and moderators can still have the last word. */
export function requireOpen(context: Context, key: string): void {
  if (isClosed(context.db, key) && !writesPage(context, currentKey(context.db, key)))
    throw new Refusal("page_closed", `The page ${key} is closed, and takes no new notes.`);
}

export function switchPages(
  context: Context,
  given: string,
  closed: boolean,
): { pattern: string; closed: boolean; pages: string[] } {
  const { db, config } = context;
  const pattern = pageKey(given, config.rewrites);
  // Refuses a pattern with too many stars.
  pagePattern(pattern);
  requireSwitcher(context, pattern);

  const previous = ruleOf(db, pattern);
  const highest = db.value<number | null>("SELECT max(rank) FROM closed_pages") ?? 0;
  const isSoAlready = previous ? previous.rank === highest && previous.closed === closed : false;
  if (!isSoAlready && (closed || highest > 0))
    context.append(pagesSwitched, { pattern, rule: { closed, rank: highest + 1 }, previous });

  const pages = db.column<string>(
    `SELECT page FROM page_counts
     WHERE notes > 0 AND EXISTS (SELECT 1 FROM json_each(?) WHERE page GLOB value) ORDER BY page`,
    JSON.stringify(globsOf([pattern])),
  );
  return { pattern, closed, pages: pages.filter((page) => canReadPage(context, page)) };
}

/** The latest first. */
export function closingRules(db: Database): { pattern: string; closed: boolean }[] {
  return db
    .all<{ pattern: string; closed: 0 | 1 }>(
      "SELECT pattern, closed FROM closed_pages ORDER BY rank DESC",
    )
    .map(({ pattern, closed }) => ({ pattern, closed: closed === 1 }));
}

/**
 * A regular expression for the closed keys, or "" for none. A page without notes has no file in
 * the bundle, so this is how a mirror knows. It leaves out the patterns of private pages.
 */
export function closedKeysExpression(db: Database): string {
  return closingRules(db)
    .filter(({ pattern }) => !isPrivatePage(db, pattern))
    .reduceRight((earlier, { pattern, closed }) => {
      const own = withFrontPages([pattern])
        .map((each) => pagePattern(each).source)
        .join("|");
      if (closed) return earlier ? `${own}|${earlier}` : own;
      return earlier && `^(?!${own})(?:${earlier})`;
    }, "");
}
