import { IMPORT_LIMITS, tooLong } from "../../limits.ts";
import { countLineEnds } from "../text.ts";
import { requireFewTokens } from "./limits.ts";

/** Space, remarks, directives and the marks between documents. */
const FILLER = /[ \t\n]+|#[^\n]*|(?<![^\n])(?:%[^\n]*|(?<document>---|\.\.\.)(?![^ \t\n]))/y;
const ENTRY_MARK = /[-?:](?![^ \t\n])/y;
const TAG_OR_ANCHOR = /[!&][^ \t\n]*/y;
const AFTER_KEY = /[ \t]*:(?![^ \t\n])/y;
const END_OF_PLAIN = /:(?![^ \t\n])|[ \t]#|\n/g;
const FILLED_LINE = /\n( *)(?! )[ \t]*[^ \t\n]/g;
/** Between brackets, a quote opens a value only at its start, and not in `it's`. */
const IN_BRACKETS = /[ \t\n]+|#[^\n]*|[[\]{},:?"']|[!&][^ \t\n,[\]{}]*/y;
const END_OF_PLAIN_IN_BRACKETS = /[[\]{},]|:[ \t\n]|[ \t\n]#/g;

/**
 * libyaml lets a value in quotes or brackets go on at any column, where YAML 1.2 wants it deeper
 * than its key. This indents such lines, which changes neither a value nor a line's number.
 */
export function withContinuationsIndented(text: string): string {
  requireFewTokens(countLineEnds(text));
  let written = "";
  let done = 0;
  for (const { start, end, depth } of enclosedValues(text)) {
    const [first, ...rest] = text.slice(start, end).split("\n");
    written += text.slice(done, start) + first;
    for (const line of rest) {
      written += `\n${line.replace(/^[ \t]*/, " ".repeat(depth))}`;
      if (written.length > IMPORT_LIMITS.entry) throw tooLong("it", IMPORT_LIMITS.entry);
    }
    done = end;
  }
  return written + text.slice(done);
}

/** The values in quotes or brackets, each with the least indentation that its lines need. */
function* enclosedValues(text: string): Generator<{ start: number; end: number; depth: number }> {
  let depth = 0;
  let lineStart = 0;
  /** Where the present key or value began, with its tag and anchor. */
  let nodeStart: number | undefined;
  let at = 0;
  while (at < text.length) {
    const filler = matchAt(FILLER, text, at);
    if (filler) {
      const lineEnd = filler[0].lastIndexOf("\n");
      if (lineEnd !== -1) [lineStart, nodeStart] = [at + lineEnd + 1, undefined];
      if (filler.groups?.document) depth = 0;
      at += filler[0].length;
      continue;
    }
    nodeStart ??= at;
    const property = matchAt(TAG_OR_ANCHOR, text, at);
    if (property) {
      at += property[0].length;
      continue;
    }
    const isEnclosed = /["'[{]/.test(text.charAt(at));
    const end = isEnclosed ? endOfEnclosed(text, at) : indexOf(END_OF_PLAIN, text, at);
    if (end === undefined) return;
    const mark = matchAt(ENTRY_MARK, text, at) ?? matchAt(AFTER_KEY, text, end);
    if (mark) {
      depth = nodeStart - lineStart + 1;
      at = mark.index + mark[0].length;
    } else if (isEnclosed) {
      yield { start: at, end, depth };
      at = end;
    } else {
      at = endOfDeeperLines(text, end, depth);
    }
    nodeStart = undefined;
  }
}

/** A plain or block value takes in the lines that are deeper than its key, whatever they hold. */
function endOfDeeperLines(text: string, from: number, depth: number): number {
  let line = matchAt(FILLED_LINE, text, from);
  while (line && (line[1] ?? "").length >= Math.max(depth, 1)) line = FILLED_LINE.exec(text);
  return line?.index ?? text.length;
}

/** Undefined if the quote or bracket at `start` is never closed. */
function endOfEnclosed(text: string, start: number): number | undefined {
  let open = 0;
  let at: number | undefined = start;
  do {
    const sign: string | undefined = matchAt(IN_BRACKETS, text, at)?.[0];
    if (sign === "[" || sign === "{") open += 1;
    if (sign === "]" || sign === "}") open -= 1;
    if (sign === '"' || sign === "'") at = endOfQuoted(text, at);
    else at = sign ? at + sign.length : indexOf(END_OF_PLAIN_IN_BRACKETS, text, at);
  } while (at !== undefined && open > 0);
  return at;
}

function endOfQuoted(text: string, start: number): number | undefined {
  const escapeOrEnd = text[start] === '"' ? /\\.|"/gs : /''?/g;
  let found = matchAt(escapeOrEnd, text, start + 1);
  while (found && found[0].length > 1) found = escapeOrEnd.exec(text);
  return found ? found.index + 1 : undefined;
}

function indexOf(pattern: RegExp, text: string, from: number): number | undefined {
  return matchAt(pattern, text, from)?.index;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
