import { Refusal } from "../../../../refusal.ts";
import type { ImportRecord, LeftOver, Reader, Skipped } from "../../record.ts";
import { dateReader } from "../loose/date-order.ts";
import type { Fields } from "../loose/fields.ts";
import { toRecord } from "../loose/to-record.ts";
import { noPage, quoted } from "../skipped.ts";
import type { SourceFields } from "../source-fields.ts";
import { rowsIn } from "../tables/rows.ts";
import { idOf, isComment, type Survey, survey } from "./survey.ts";
import type { Comment, System } from "./system.ts";
import { withEmojiNamed, withoutMention } from "./text.ts";
import { withFirstSlash } from "./values.ts";

interface Found {
  place: string;
  fields: Fields;
  more: Pick<ImportRecord, "pinned" | "leftOver">;
}

/** Goes through the input twice: for what its comments refer to, and then for the comments. */
export function readerOfSystem(system: System): Reader {
  return async function* (path, options) {
    const surveyed = await survey(system, path);
    if (surveyed.hasLeftOut && system.leftOut) options.onNotice?.(system.leftOut.notice);
    const readDate = dateReader(options, async function* () {
      for await (const found of commentsIn(path, system, surveyed)) {
        if (!("reason" in found)) yield found.fields.date ?? "";
      }
    });
    for await (const found of commentsIn(path, system, surveyed)) {
      if ("reason" in found) {
        yield found;
        continue;
      }
      const record = await toRecord(found.fields, found.place, readDate);
      yield "reason" in record ? record : { ...record, ...found.more };
    }
  };
}

async function* commentsIn(
  path: string,
  system: System,
  surveyed: Survey,
): AsyncGenerator<Found | Skipped> {
  for await (const entry of rowsIn(path, (row) => isComment(system, row))) {
    yield "reason" in entry ? entry : commentOf(entry.row, entry.place, system, surveyed);
  }
}

function commentOf(
  row: SourceFields,
  place: string,
  system: System,
  { lookUp, keys, hasPages, hasSeveralSites }: Survey,
): Found | Skipped {
  const { root, pageId, site, pinned = false, ...given } = system.read(row, lookUp);
  if (given.page === undefined && pageId !== undefined) {
    if (!hasPages) throw pagesNeeded(place, pageId);
    return noPage(place, `its page ${quoted(pageId)} is not among the pages`);
  }
  const parent = parentOf({ parent: given.parent, root }, keys);
  const cleaned = (text = ""): string => {
    const own = parent === undefined ? text : withoutMention(text);
    return given.markup === "markdown" ? own : withEmojiNamed(own);
  };
  const key = idOf(row.take(...system.id));
  const texts = { text: cleaned(given.text), html: cleaned(given.html) };
  const fields = { ...given, ...texts, key, parent, page: withFirstSlash(given.page ?? "") };
  const leftOver = leftOverOf(row, system, hasSeveralSites ? site : undefined);
  return { place, fields, more: { pinned, leftOver } };
}

/** A reply whose parent was deleted stays in its thread, where these systems go on showing it. */
function parentOf({ parent, root }: Comment, keys: Set<string>): string | undefined {
  const ids = [parent, root].flatMap((each) => idOf(each) ?? []).filter((id) => id !== "0");
  return ids.find((id) => keys.has(id)) ?? ids[0];
}

/** A page key has no site in it, so the report names the sites whose notes come together. */
function leftOverOf(row: SourceFields, system: System, site: string | undefined): LeftOver {
  row.passOver(...(system.notStatus ?? []));
  const leftOver = row.leftOver();
  if (site !== undefined) leftOver.unused.push(`site ${quoted(site)}`);
  return leftOver;
}

function pagesNeeded(place: string, pageId: string): Refusal {
  return new Refusal(
    "invalid_import",
    `At ${place}, the page is only the id ${quoted(pageId)}, so the table of pages is needed too. ` +
      "Save both tables in one folder and import that, or import the SQLite file. Nothing was imported.",
  );
}
