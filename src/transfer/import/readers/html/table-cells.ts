import { requireRoomFor } from "./limits.ts";
import { type HtmlNode, isElement } from "./tree.ts";

/** A cell that claims more columns is taken to have so many. */
const WIDEST_CELL = 20;

/**
 * The cells of each row, unless the table holds something outside its cells. Empty ones fill the
 * room of a cell that spans columns or rows, so that the others stay under their headings.
 */
export function cellsOf(nodes: HtmlNode[]): HtmlNode[][] | undefined {
  const rows = filled(nodes).flatMap((node) => {
    return isElement(node) && /^t(head|body|foot)$/.test(node.name) ? filled(node.children) : node;
  });
  /** For each column, the first row that no cell above reaches into. */
  const freeFrom: number[] = [];
  const table: HtmlNode[][] = [];
  let size = 0;
  for (const row of rows) {
    if (!isElement(row) || row.name !== "tr") return undefined;
    const cells: HtmlNode[] = [];
    for (const cell of filled(row.children)) {
      while ((freeFrom[cells.length] ?? 0) > table.length) cells.push("");
      const width = Math.min(spanOf(cell, "colspan"), WIDEST_CELL);
      for (let column = 0; column < width; column += 1) {
        freeFrom[cells.length] = table.length + spanOf(cell, "rowspan");
        cells.push(column === 0 ? cell : "");
      }
    }
    size += cells.length;
    requireRoomFor(size);
    table.push(cells);
  }
  return table;
}

function filled(nodes: HtmlNode[]): HtmlNode[] {
  return nodes.filter((node) => isElement(node) || node.trim() !== "");
}

function spanOf(cell: HtmlNode, attribute: string): number {
  const span = isElement(cell) ? Number(cell.attributes[attribute]) : 1;
  return Math.max(span || 1, 1);
}
