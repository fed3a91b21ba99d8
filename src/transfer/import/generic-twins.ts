import type { Database } from "../../ledger/database.ts";
import { UNIMPORTED } from "../../notes/imported.ts";
import { digestOf, hasTimeOfDay } from "./copies.ts";
import { UNDATED } from "./readers/dates.ts";
import type { Format, ImportRecord } from "./record.ts";

// A system's file may have been imported as plain CSV or JSON before, as release 0.1.0 did with most.
// That reader may have missed a comment's id, its date or a part of its text.

const GENERIC: Format[] = ["csv", "jsonl"];
const IS_GENERIC = GENERIC.map((format) => `origin GLOB '${format}:*'`).join(" OR ");
const IMPORTED = `imported_notes AS imported JOIN notes ON id = note
  AND NOT (removed AND removed_for IS '${UNIMPORTED}' AND NOT erased)`;

export function mayHaveGenericTwins(db: Database, format: Format): boolean {
  if (GENERIC.includes(format)) return false;
  return db.value(`SELECT 1 FROM imported_notes WHERE ${IS_GENERIC}`) !== undefined;
}

/** The note that a record has become in such an import, unless that was undone. */
export function genericTwin(db: Database, record: ImportRecord): number | undefined {
  const { key, text, page, postedAt, author } = record;
  const originsOf = (names: (string | null)[], time: number): string =>
    JSON.stringify(
      GENERIC.flatMap((format) =>
        names.flatMap((name) => (name ? `${format}:${name}:${time}` : [])),
      ),
    );
  return db.value(
    `SELECT id FROM ${IMPORTED} WHERE origin IN (SELECT value FROM json_each(:dated))
     UNION ALL
     SELECT id FROM ${IMPORTED} WHERE origin IN (SELECT value FROM json_each(:undated))
       AND imported.page = :page
       AND (erased OR :text = (SELECT value FROM contents WHERE seq = posted_seq AND field = 'text'))
     UNION ALL
     SELECT id FROM ${IMPORTED} WHERE posted_at = :moment AND imported.page = :page AND (${IS_GENERIC})
       AND :author = (SELECT value FROM contents WHERE seq = posted_seq AND field = 'name')`,
    {
      dated: originsOf(postedAt === UNDATED ? [] : [key, digestOf(text)], postedAt),
      undated: originsOf([key, digestOf(text, page)], UNDATED),
      moment: hasTimeOfDay(postedAt) ? postedAt : null,
      page,
      text,
      author,
    },
  );
}

export function noticeOfGenericTwins(count: number): string {
  return (
    `Comments that were imported as plain CSV or JSON before: ${count}. They stay as they are, and may ` +
    "lack their status or their parent. To mend that, undo that import, and run this one again."
  );
}
