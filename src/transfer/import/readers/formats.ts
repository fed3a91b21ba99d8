import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { Refusal } from "../../../refusal.ts";
import { filesUnder } from "../../../system/files.ts";
import { bytesOf, textBytesOf } from "../input.ts";
import type { Reader } from "../record.ts";
import { FORMATS, type Format } from "../record.ts";
import { findHeader, HEADER_REACH } from "./csv-header.ts";
import { quoted } from "./skipped.ts";
import { foldersUnder } from "./staticman-folders.ts";

const READERS: Record<Format, () => Promise<Reader>> = {
  phpnet: async () => (await import("./phpnet.ts")).readPhpNet,
  disqus: async () => (await import("./disqus.ts")).readDisqus,
  wordpress: async () => (await import("./wordpress.ts")).readWordPress,
  isso: async () => (await import("./isso.ts")).readIsso,
  staticman: async () => (await import("./staticman.ts")).readStaticman,
  remark42: async () => (await import("./remark42.ts")).readRemark42,
  csv: async () => (await import("./csv.ts")).readCsv,
  mirrornotes: async () => (await import("./own.ts")).readOwnExport,
  jsonl: async () => (await import("./jsonl.ts")).readJsonLines,
};

const PHPNET_LINE = /^[ \t]*\d+\|[^|\n]*\|[^|\n]*\|\d+\|[^|\n]*\|/m;
const PHPNET_FILE = /(^|\/)[\da-f]{2}\/[\da-f]+$/;
const REMARK42_START = /"locator"\s*:\s*\{|^\{\s*"version"\s*:\s*\d+\s*(\}|,\s*"(users|posts)")/;
const OWN_FORMAT = /"format"\s*:\s*"mirrornotes(-feedback)?\/\d+"/;
const YAML_COMMENT = /^(message|comment|body|_id) *:/m;
/** What other kinds of file start with, and what to do with each. */
const FOREIGN: [RegExp, string][] = [
  [/^PK\p{Cc}{2}/u, "It is a ZIP archive or a workbook. Unpack it, or save it as CSV."],
  [/^.{257}ustar/s, "It is a tar archive. Unpack it."],
  [/^\xd0\xcf.\xe0/s, "It is an Excel workbook. Save it as CSV."],
  [/^\s*$/, "It is empty."],
];

/** Loads a format's reader, and with it only the packages that this one needs. */
export function readerOf(format: Format): Promise<Reader> {
  return READERS[format]();
}

/** Tells the format from the content, whatever the name. */
export async function detectFormat(path: string): Promise<Format> {
  if (!existsSync(path)) throw new Refusal("not_found", `There is no file or folder ${path}.`);
  if (statSync(path).isDirectory()) return formatOfFolder(path);
  if ((await firstBytes(bytesOf(path))).startsWith("SQLite format 3\0")) return "isso";
  const start = await firstBytes(textBytesOf(path));
  const advice = FOREIGN.find(([signature]) => signature.test(start))?.[1];
  const format = advice ? undefined : formatOfText(start);
  if (format) return format;
  const opening = quoted(Buffer.from(start, "latin1").toString().trimStart());
  throw unknownKind(path, advice ?? `It starts with ${opening}.`);
}

/** One character for each byte: what tells the formats apart is ASCII in any encoding. */
async function firstBytes(chunks: AsyncIterable<Buffer>): Promise<string> {
  let start = "";
  for await (const chunk of chunks) {
    start += chunk.toString("latin1");
    if (start.length >= HEADER_REACH) break;
  }
  return start.slice(0, HEADER_REACH);
}

function formatOfText(start: string): Format | undefined {
  const text = start.replace(/^(\s*(```|#|\/\/).*[\r\n])+/, "").trimStart();
  if (/^(\[\s*)?\{/.test(text)) return formatOfJson(text);
  const xml = formatOfXml(text);
  if (text.startsWith("<") && xml) return xml;
  if (PHPNET_LINE.test(text)) return "phpnet";
  if (/^(---\s|\w+:\s)/.test(text) && YAML_COMMENT.test(text)) return "staticman";
  return findHeader(start) ? "csv" : xml;
}

/** An export must be known however it was laid out since, as `jsonl` would not keep its private notes private. */
function formatOfJson(text: string): Format {
  if (OWN_FORMAT.test(text)) return "mirrornotes";
  return REMARK42_START.test(text) ? "remark42" : "jsonl";
}

function formatOfXml(text: string): Format | undefined {
  const root = text.match(/<(?:\w+:)?(disqus|rss|channel)[\s>]/)?.[1];
  if (root === "disqus") return "disqus";
  return root && /wordpress\.org\/export|<wp:/.test(text) ? "wordpress" : undefined;
}

async function formatOfFolder(path: string): Promise<Format> {
  const names = filesUnder(path).filter((name) => !/(^|\/)\./.test(name));
  if (names.some((name) => PHPNET_FILE.test(name))) return "phpnet";
  if (foldersUnder(path).length > 0) return "staticman";
  for (const name of names.slice(0, 3)) {
    if (PHPNET_LINE.test(await firstBytes(textBytesOf(join(path, name))))) return "phpnet";
  }
  throw unknownKind(path, "It holds no Staticman entries or php.net notes. Name a file in it.");
}

function unknownKind(path: string, cause: string): Refusal {
  return new Refusal(
    "invalid_import",
    `${path} is of no known kind. ${cause} The formats are: ${FORMATS.join(", ")}.`,
  );
}
