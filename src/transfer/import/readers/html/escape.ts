import { engine } from "../../../../render/markdown-engine.ts";

/** Each of these is escaped only where it could be syntax, so that the source stays readable. */
const SYNTAX = [
  /[\\`[\]]/u,
  /(?<! )\*|\*(?! )/u,
  /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u,
  /~(?=~|$)|(?<=~|^)~/u,
  /<(?![^\s<>:@]*[\s>])/u,
  /&(?=#?\w+;)/u,
  /:(?=\/\/)/u,
];
const INLINE_SYNTAX = new RegExp(SYNTAX.map(({ source }) => source).join("|"), "gu");
const BLOCK_SYNTAX = /^(?:[>|=:-]|[+*](?= |$)|#(?=#{0,5}(?: |$)))/;

/** Text for the label of a link, where a URL is not linked a second time. */
export function escapeLabel(text: string): string {
  return text.replace(INLINE_SYNTAX, "\\$&");
}

/** Text with each URL marked off, since a bare one would take in the escapes next to it. */
export function escapeText(text: string): string {
  if (!text.includes("://")) return escapeLabel(text);
  let written = "";
  let end = 0;
  for (const { index, lastIndex, raw } of engine.linkify.match(text) ?? []) {
    if (!isAutolink(raw)) continue;
    written += `${escapeLabel(text.slice(end, index))}<${raw}>`;
    end = lastIndex;
  }
  return written + escapeLabel(text.slice(end));
}

export function escapeLineStart(line: string): string {
  return line.replace(BLOCK_SYNTAX, "\\$&").replace(/^(\d{1,9})([.)])(?= |$)/, "$1\\$2");
}

export function isAutolink(text: string): boolean {
  return /^https?:\/\/[^\s<>\p{Cc}]+$/iu.test(text);
}

export function escapeTarget(href: string): string {
  return href.replace(/[\s<>\\\p{Cc}]/gu, encodeURIComponent).replace(/[()]|&(?=#?\w+;)/g, "\\$&");
}
