import type { Line } from "./lines.ts";
import { skeletonOf } from "./skeleton.ts";

const ESCAPE = /\\[!-/:-@[-`{-~]/g;
/** Escapes that code has no use for outside its strings. */
const NEEDLESS_IN_CODE = /^\\[^\w\\]|\\[_[\]<&`]|\/\\\*|\\\*[\w$/=]/;
/** And those that it has no use for anywhere. */
const NEEDLESS_IN_STRINGS =
  /\\<[?!-]|\\&#?\w+;|\\_[A-Z_]|\\:\/\/|\/\\\*(?:\s|$)|<https?:\/\/[^\s>]*>["']/;

/**
 * Whether a text's signs were escaped for Markdown, by its author or by a program.
 * Its code reads right as it is, and in a block the escapes would show.
 */
export function isEscapedMarkdown(lines: Line[]): boolean {
  const texts = lines
    .filter(({ kind, text }) => kind !== "marked" && kind !== "enclosed" && text.includes("\\"))
    .map(({ text }) => text);
  if (texts.some((text) => text.replace(ESCAPE, "").includes("\\"))) return false;
  return texts.some(
    (text) => NEEDLESS_IN_STRINGS.test(text) || NEEDLESS_IN_CODE.test(skeletonOf(text)),
  );
}
