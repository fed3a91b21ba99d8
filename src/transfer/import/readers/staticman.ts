import { posix } from "node:path";
import { IMPORT_LIMITS, keptCounter, requireShort, withinLimits } from "../limits.ts";
import type { ImportRecord, LeftOver, ReadOptions, Skipped } from "../record.ts";
import { parseDate } from "./dates.ts";
import { dateReader } from "./loose/date-order.ts";
import { dateOf, type Fields, takeFields } from "./loose/fields.ts";
import { toRecord } from "./loose/to-record.ts";
import { keyOf } from "./loose/values.ts";
import { isUrl } from "./page-url.ts";
import { isObject, SourceFields } from "./source-fields.ts";
import { entriesIn } from "./staticman-files.ts";
import { type Folder, foldersUnder } from "./staticman-folders.ts";
import { byUrl } from "./staticman-moves.ts";

interface Entry {
  place: string;
  fields: Fields;
  leftOver: LeftOver;
  key: string;
  /** The page's URL if the entry has it, and the name by which the site knew the page. */
  url: string | undefined;
  slug: string;
  /** An id, or a position among the page's top-level comments. */
  answers: string | undefined;
  /** The plain name of the field that says so. */
  answersBy: string | undefined;
}

/** Each site names its own fields. `url` is not among these, because it is the author's website. */
const URL_NAMES = "parent origin page pageurl posturl permalink path slug postid".split(" ");
const SLUG_NAMES = "slug postslug page post postid entryid".split(" ");
const SMALL_NUMBER = /^\d{1,4}$/;

/** Reads Staticman's data files: a folder for each page, and a file for each comment. */
export async function* readStaticman(
  path: string,
  options: ReadOptions,
): AsyncGenerator<ImportRecord | Skipped> {
  const folders = foldersUnder(path);
  const readDate = dateReader(options, async function* () {
    for (const folder of folders) {
      yield* (await readFolder(folder)).entries.map(({ fields }) => dateOf(fields));
    }
  });
  for (const folder of folders) {
    const { entries: all, skipped } = await readFolder(folder);
    yield* skipped;
    for (const entries of byPage(all, folder)) {
      const parentOf = parentFinder(entries);
      const latestUrl = entries.findLast(({ url }) => url)?.url;
      for (const entry of entries) {
        const { place, fields, key, slug } = entry;
        const known = { key, parent: parentOf(entry), page: latestUrl ?? slug };
        yield isComment(entry)
          ? await toRecord({ ...fields, ...known }, place, readDate, entry.leftOver)
          : { place, reason: "bad_fields", cause: "it has no message" };
      }
    }
  }
}

function isComment({ fields }: Entry): boolean {
  return (fields.text ?? fields.html ?? fields.key) !== undefined || fields.status === "removed";
}

/** A folder is held whole, because a reply may name its parent by its position in time. */
async function readFolder(folder: Folder): Promise<{ entries: Entry[]; skipped: Skipped[] }> {
  const entries: Entry[] = [];
  const skipped: Skipped[] = [];
  const keep = keptCounter("entries in one folder", IMPORT_LIMITS.keptInFolder);
  for (const { path, name } of folder.files) {
    const inFile = await entriesIn(path, name);
    if (!Array.isArray(inFile)) {
      skipped.push(inFile);
      continue;
    }
    for (const [index, given] of inFile.entries()) {
      const place = index === 0 ? name : `${name}, entry ${index + 1}`;
      const entry = withinLimits(place, () => toEntry(given, place, folder));
      if ("reason" in entry) {
        keep(place, []);
        skipped.push(entry);
      } else {
        keep(place, [...Object.values(entry.fields), entry.url, entry.slug]);
        entries.push(entry);
      }
    }
  }
  return { entries, skipped };
}

/** The entries of each page that has some in a folder, oldest first. */
function byPage(all: Entry[], folder: Folder): Entry[][] {
  return bySlug(all, folder).flatMap((entries) => {
    const slug = entries[0]?.slug ?? folder.page;
    const isAtTop = folder.isTop && slug === folder.page;
    return byUrl({ entries, slug, isAtTop, parentOf: parentFinder(entries) });
  });
}

function bySlug(entries: Entry[], folder: Folder): Entry[][] {
  const times = new Map(entries.map((each) => [each, parseDate(dateOf(each.fields)) ?? 0]));
  entries.sort((a, b) => (times.get(a) ?? 0) - (times.get(b) ?? 0));
  const slugs = new Set(entries.filter(isComment).map(({ slug }) => slug));
  slugs.delete(folder.page);
  if (slugs.size <= 1) {
    const [slug = folder.page] = slugs;
    return [entries.map((entry) => ({ ...entry, slug }))];
  }
  const pages = new Map([...slugs, folder.page].map((slug): [string, Entry[]] => [slug, []]));
  for (const entry of entries) pages.get(entry.slug)?.push(entry);
  return [...pages.values()];
}

function toEntry(given: unknown, place: string, folder: Folder): Entry {
  const source = SourceFields.ofObject(isObject(given) ? given : {});
  const filled = source.filledNames().filter((name) => name !== "url");
  const takeFirst = (names: string[], fits: (value: string) => boolean): string | undefined => {
    const found = names.find((name) => filled.includes(name) && fits(source.peek(name) ?? ""));
    return found && source.take(found);
  };
  const fields = takeFields(source, filled);
  fields.date ??= place.match(/(?<![\da-f])(\d{13}|\d{10})\.\w+$/)?.[1];
  const slug = takeFirst(SLUG_NAMES, (value) => !isUrl(value)) ?? folder.page;
  const url = takeFirst(URL_NAMES, isUrl);
  requireShort({ slug, page: url, id: fields.key, parent: fields.parent });
  const id = keyOf(fields.key);
  const answers = keyOf(fields.parent) ?? "0";
  // Sites use `_parent` for the page's URL, for its slug, or for the comment that is answered.
  const isReply = answers !== "0" && answers !== slug && !isUrl(answers);
  return {
    place,
    fields,
    leftOver: source.leftOver(),
    key: id ? scoped(id, slug) : `${posix.basename(slug)}/${posix.basename(place)}`,
    url,
    slug,
    answers: isReply ? answers : undefined,
    answersBy: filled.findLast((name) => {
      return /^(repl|inrepl|parent)/.test(name) && source.peek(name) === fields.parent;
    }),
  };
}

/** Small ids may start again on each page. */
function scoped(id: string, slug: string): string {
  return SMALL_NUMBER.test(id) ? `${posix.basename(slug)}/${id}` : id;
}

function parentFinder(entries: Entry[]): (entry: Entry) => string | undefined {
  const keysById = new Map(entries.map(({ fields, key }) => [keyOf(fields.key), key]));
  const isTopLevel = ({ answers, answersBy }: Entry): boolean => {
    if (answers === undefined) return true;
    return answersBy === "parent" && !keysById.has(answers) && !SMALL_NUMBER.test(answers);
  };
  const topLevel = entries.filter((entry) => isComment(entry) && isTopLevel(entry));
  return (entry) => {
    const { answers = "", answersBy, slug } = entry;
    if (isTopLevel(entry)) return undefined;
    const mayBePosition = answersBy === "replyingto" || answersBy === "parent";
    const atPosition = mayBePosition ? topLevel[Number(answers) - 1] : undefined;
    return keysById.get(answers) ?? atPosition?.key ?? scoped(answers, slug);
  };
}
