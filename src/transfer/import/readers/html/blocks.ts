/** Markdown for the blocks that hold others. Each takes its parts as Markdown already. */

export function quote(blocks: string[]): string {
  if (blocks.length === 0) return "";
  const lines = blocks.join("\n\n").split("\n");
  return lines.map((line) => (line === "" ? ">" : `> ${line}`)).join("\n");
}

/** `start` is the first number of a numbered list. */
export function list(items: string[][], start: number | undefined): string {
  const written = items.map((blocks, index) => {
    const marker = start === undefined ? "- " : `${start + index}. `;
    const indent = " ".repeat(marker.length);
    return marker + blocks.join("\n\n").replace(/\n(?=[^\n])/g, `\n${indent}`);
  });
  return written.join("\n");
}

export function heading(level: number, line: string): string {
  return line === "" ? "" : `${"#".repeat(level)} ${line.replace(/(?<= )#(?=#*$)/, "\\#")}`;
}

/** Markdown has no table without a head, so the first row serves as one. */
export function table(rows: string[][]): string {
  const width = rows.reduce((most, cells) => Math.max(most, cells.length), 0);
  if (width === 0) return "";
  const [first = [], ...rest] = rows;
  const head = Array.from({ length: width }, (_, index) => first[index] ?? "");
  const lines = [head, head.map(() => "---"), ...rest].map((cells) => {
    // A bar that starts a cell was escaped before, as the start of a line.
    const escaped = cells.map((cell) => cell.replace(/^\\\|/, "|").replaceAll("|", "\\|"));
    return `| ${escaped.join(" | ")} |`;
  });
  return lines.join("\n");
}
