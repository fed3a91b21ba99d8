import { findBlocks } from "./blocks.ts";
import { isEscapedMarkdown } from "./escapes.ts";
import { readLines } from "./lines.ts";

/** The same Markdown, with fences around the code that was pasted without them. */
export function withFences(text: string): string {
  const lines = text.split("\n");
  const read = readLines(lines);
  if (text.includes("\\") && isEscapedMarkdown(read)) return text;
  for (const { start, end, margin } of findBlocks(read)) {
    const fence = " ".repeat(margin) + fenceFor(lines.slice(start, end).join("\n"));
    lines[start] = `${fence}\n${lines[start]}`;
    lines[end - 1] = `${lines[end - 1]}\n${fence}`;
  }
  return lines.join("\n");
}

/** Longer than any run of backticks that could close it. */
function fenceFor(code: string): string {
  const runs = code.match(/`+/g) ?? [];
  return "`".repeat(runs.reduce((length, run) => Math.max(length, run.length + 1), 3));
}
