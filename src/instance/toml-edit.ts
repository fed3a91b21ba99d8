import { isDeepStrictEqual } from "node:util";
import { parse } from "smol-toml";
import { tomlValue } from "./setting-text.ts";

// Changes one top-level value of a TOML text, and no other byte. The parser that reads the config
// decides where a statement ends and what is a comment, so there is no second grammar here.

/** A comment, a blank line, a table's heading, or a key with all the lines of its value. */
interface Statement {
  text: string;
  /** The top-level key that it is part of. A comment has none. */
  key: string | undefined;
  isInTable: boolean;
}

const LINE = /[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g;
const LINE_END = /\r\n?|\n/;
const BYTE_ORDER_MARK = "\ufeff";

export function parseOrNothing(text: string): Record<string, unknown> | undefined {
  try {
    return parse(text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"));
  } catch {
    return undefined;
  }
}

/** `text` must be sound TOML, and `key` a bare key. */
export function withTomlValue(text: string, key: string, value: unknown): string {
  if (text.startsWith(BYTE_ORDER_MARK))
    return BYTE_ORDER_MARK + withTomlValue(text.slice(1), key, value);
  const newline = text.match(LINE_END)?.[0] ?? "\n";
  const statements = statementsOf(text);
  const top = statements.filter(({ isInTable }) => !isInTable);
  // Where the value was given as [[tables]], only their comments stay.
  const tables = statements
    .filter(({ isInTable }) => isInTable)
    .map((each) => (each.key === key ? commentLines(commentsIn(each.text), newline) : each.text))
    .join("");
  const own = top.find((each) => each.key === key);
  const commentedOut = top.find((each) => RegExp(`^# ?${key} =`).test(each.text));
  const texts = top.map((each) => each.text);
  const line = `${key} = ${tomlValue(value)}${newline}`;

  if (own) texts[top.indexOf(own)] = withValue(own.text, tomlValue(value), newline);
  else {
    // The comments just above a table's heading are about that table.
    const usualPlace = tables === "" ? top.length : top.findLastIndex((each) => each.key) + 1;
    const place = commentedOut ? top.indexOf(commentedOut) + 1 : usualPlace;
    const isLineOpen = place > 0 && !LINE_END.test(texts[place - 1]?.at(-1) ?? "");
    texts.splice(place, 0, isLineOpen ? newline + line : line);
  }
  return texts.join("") + tables;
}

function statementsOf(text: string): Statement[] {
  const statements: Statement[] = [];
  let table: string | undefined;
  let open = "";
  for (const line of text.match(LINE) ?? []) {
    open += line;
    const parsed = parseOrNothing(open);
    if (!parsed) continue;
    const [key] = Object.keys(parsed);
    if (open.trimStart().startsWith("[")) table = key;
    statements.push({ text: open, key: key && (table ?? key), isInTable: table !== undefined });
    open = "";
  }
  return statements;
}

/** The comment at the statement's end stays there. Those within its value move above it. */
function withValue(statement: string, value: string, newline: string): string {
  const [start = ""] = statement.match(/^[^=]*=[ \t]*/) ?? [];
  const comments = commentsIn(statement);
  const last = comments.at(-1);
  const isTrailing =
    last !== undefined && statement.slice(last.index + last[0].length).trim() === "";
  const end = statement.slice(0, isTrailing ? last.index : undefined).trimEnd().length;
  const inner = isTrailing ? comments.slice(0, -1) : comments;
  return commentLines(inner, newline) + start + value + statement.slice(end);
}

/** A # starts a comment if the statement means the same without the rest of that line. */
function commentsIn(statement: string): RegExpExecArray[] {
  const meaning = parseOrNothing(statement);
  const comments: RegExpExecArray[] = [];
  const candidate = /#[^\r\n]*/g;
  for (let found = candidate.exec(statement); found; found = candidate.exec(statement)) {
    const without = statement.slice(0, found.index) + statement.slice(candidate.lastIndex);
    if (isDeepStrictEqual(parseOrNothing(without), meaning)) comments.push(found);
    else candidate.lastIndex = found.index + 1;
  }
  return comments;
}

function commentLines(comments: RegExpExecArray[], newline: string): string {
  return comments.map(([comment]) => comment + newline).join("");
}
