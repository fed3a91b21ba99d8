import { kindOf, type LineKind } from "./line-kind.ts";

export interface Line {
  /** Without the white space around it. */
  text: string;
  /** In columns. */
  indent: number;
  /** A `marked` line is in a fence, a table or a span of code. An `enclosed` one is any text in code. */
  kind: LineKind | "blank" | "marked" | "enclosed";
}

const TAB_WIDTH = 4;
const FENCE = /^(?:(?:[-+*]|\d{1,9}[.)]) +|> *){0,20}(`{3,}(?=[^`]*$)|~{3,})/;
const TABLE_RULE = /^(?=.*\|)(?=.*-)[-|: ]+$/;
const YAML_KEY = /^[a-z_][\w.-]*:$/;
const YAML_PAIR = /^(?:- )?[a-z_][\w.-]*:(?: |$)/;
const TITLE = /^# \P{Ll}\S*(?: \S+){0,4}$/u;
const MAY_ENCLOSE = /<[?!<]|\/\*|"""|`$/;
/** A closing mark that is further away than this probably belongs to something else. */
const LONGEST_ENCLOSURE = 300;

/** Reads each line by itself, then corrects that by what stands around it. */
export function readLines(texts: string[]): Line[] {
  const lines = texts.map((text): Line => {
    const trimmed = text.trim();
    return { text: trimmed, indent: indentOf(text), kind: trimmed === "" ? "blank" : "prose" };
  });
  markFences(lines);
  for (const line of lines) if (line.kind === "prose") line.kind = kindOf(line.text);
  markEnclosures(lines);
  markTablesAndSpans(lines);
  const last = lines.findLast(({ kind }) => kind !== "blank");
  for (const [index, line] of lines.entries()) {
    const [above, below] = [lines[index - 1], lines[index + 1]];
    // A heading has text under it, and no other heading of its rank right beside it.
    const headsNothing = line === last || [above, below].some(isLowercaseComment);
    if (line.kind === "comment" && isLowercaseComment(line) && headsNothing) line.kind = "code";
    if (isHeading(line, above, below)) line.kind = "prose";
    if (opensYaml(line, below)) line.kind = "setting";
    if (opensBraces(line, below)) line.kind = "fragment";
  }
  return lines;
}

function indentOf(text: string): number {
  let columns = 0;
  for (const character of text) {
    if (character === "\t") columns += TAB_WIDTH - (columns % TAB_WIDTH);
    else if (character === " " || character === "\u00a0") columns++;
    else break;
  }
  return columns;
}

function markFences(lines: Line[]): void {
  let fence: { marks: string; column: number } | undefined;
  for (const line of lines) {
    const [start = "", marks] = FENCE.exec(line.text) ?? [];
    if (!fence && !marks) continue;
    line.kind = "marked";
    if (!marks) continue;
    const column = line.indent + start.length - marks.length;
    if (!fence) fence = { marks, column };
    else if (/^[> ]*[`~]+$/.test(line.text) && marks.startsWith(fence.marks)) {
      if (column < fence.column + TAB_WIDTH) fence = undefined;
    }
  }
}

/** PHP's tags, block comments and long strings make code of all lines up to their closing mark. */
function markEnclosures(lines: Line[]): void {
  const unclosed = new Set<string>();
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    const closing = line && closingMarkFor(line);
    if (!closing || unclosed.has(closing)) continue;
    const length = distanceTo(closing, lines, index);
    // Giving up on a mark that was missed once keeps this linear.
    if (length === undefined) {
      unclosed.add(closing);
      continue;
    }
    for (const inner of lines.slice(index + 1, index + length + 1)) inner.kind = "enclosed";
    line.kind = "code";
    index += length;
  }
}

function closingMarkFor({ text, kind }: Line): string | undefined {
  if (kind === "marked" || !MAY_ENCLOSE.test(text)) return undefined;
  if (/^<\?(?:php\b|=|\s|$)/i.test(text)) {
    const isOnlyMentioned = kind === "prose" && !/;|\/[/*]|\?>$/.test(text);
    return isOnlyMentioned ? undefined : "?>";
  }
  if (text.startsWith("<!--")) return "-->";
  const heredoc = /<<[<-]? ?["']?([A-Z_]{2,20})["']?(?:$| >)/.exec(text)?.[1];
  if (heredoc) return heredoc;
  if (kind === "prose" && !text.startsWith('"""')) return undefined;
  if (/(?:^|\s)\/\*/.test(text) && kind !== "prompt" && !/ \/\*\S*\w/.test(text)) return "*/";
  if (text.split('"""').length === 2) return '"""';
  return /^[^`]*[=(] ?`$/.test(text) ? "`" : undefined;
}

function distanceTo(closing: string, lines: Line[], start: number): number | undefined {
  const closesItself = closing.endsWith(">") || closing === "*/";
  for (let distance = closesItself ? 0 : 1; distance < LONGEST_ENCLOSURE; distance++) {
    const line = lines[start + distance];
    if (!line || line.kind === "marked") return undefined;
    const text = closing === "?>" ? line.text.replace(/(["'])[^"']*\?>[^"']*\1/g, "") : line.text;
    if (text.includes(closing)) return distance;
  }
  return undefined;
}

function markTablesAndSpans(lines: Line[]): void {
  let isInTable = false;
  let spanStart: number | undefined;
  for (const [index, line] of lines.entries()) {
    if (line.kind === "blank" || line.kind === "marked" || line.kind === "enclosed") {
      isInTable = false;
      spanStart = undefined;
      continue;
    }
    const below = lines[index + 1]?.text ?? "";
    isInTable = line.text.includes("|") && (isInTable || TABLE_RULE.test(below));
    const hasOddBackticks = (line.text.match(/`+/g)?.length ?? 0) % 2 === 1;
    if (isInTable) line.kind = "marked";
    else if (hasOddBackticks && spanStart !== undefined) {
      for (const inner of lines.slice(spanStart, index + 1)) inner.kind = "marked";
      spanStart = undefined;
    } else if (hasOddBackticks) spanStart = index;
  }
}

function isLowercaseComment(line: Line | undefined): boolean {
  return /^# \p{Ll}/u.test(line?.text ?? "");
}

/** `# Words` is a comment where it touches code, or is too long or too lowercase for a title. */
function isHeading(line: Line, above: Line | undefined, below: Line | undefined): boolean {
  if (line.kind !== "comment" || !/^#+ /.test(line.text) || line.indent > 0) return false;
  if (below && below.kind !== "blank") return below.kind === "prose" && !YAML_PAIR.test(below.text);
  const touchesCode = above !== undefined && above.kind !== "blank" && above.kind !== "prose";
  return !touchesCode && (TITLE.test(line.text) || line.text.startsWith("##"));
}

/** A declaration such as `final class Box`, with its brace on the next line. */
function opensBraces({ kind, text }: Line, below: Line | undefined): boolean {
  return kind === "prose" && below?.text === "{" && /^[a-z]+ .*[^.:]$/.test(text);
}

/** `key:` or `- key: value`, with more keys under it. */
function opensYaml(line: Line, below: Line | undefined): boolean {
  if (line.kind !== "prose" || !below || !YAML_PAIR.test(line.text)) return false;
  if (below.indent <= line.indent) return false;
  if (YAML_KEY.test(line.text)) return YAML_PAIR.test(below.text) || /^- ["\d./]/.test(below.text);
  return line.text.startsWith("- ") && !below.text.startsWith("- ") && YAML_PAIR.test(below.text);
}
