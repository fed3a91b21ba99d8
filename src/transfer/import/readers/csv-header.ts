import { plainName } from "./field-names.ts";
import { type Field, findFields } from "./loose/fields.ts";

export interface Header {
  /** Its line, from 1, and the number of characters above it. */
  line: number;
  offset: number;
  separator: string;
  names: string[];
  positions: Map<Field, number>;
  /** Whether it has all the columns that are needed. */
  isWhole: boolean;
}

type Recognise = (names: string[]) => Pick<Header, "positions" | "isWhole">;

const asComments: Recognise = (names) => {
  const positions = findFields(names);
  return { positions, isWhole: missingColumn({ positions }) === undefined };
};

/** So much of a file is searched for its header. */
export const HEADER_REACH = 64 * 1024;
const LOWEST_LINE = 50;
const SEPARATORS = [",", ";", "\t", "|"];

/** The first line that names all that is needed, or else the one that names the most fields. */
export function findHeader(start: string, recognise = asComments): Header | undefined {
  const lines = start.split(/(?<=\n|\r(?!\n))/, LOWEST_LINE);
  let best: Header | undefined;
  let offset = 0;
  for (const [index, text] of lines.entries()) {
    for (const separator of SEPARATORS) {
      const names = cellsOf(text, separator);
      const header = {
        line: index + 1,
        offset,
        separator,
        names,
        ...recognise(names.map(plainName)),
      };
      if (header.isWhole) return header;
      if (header.positions.size > (best?.positions.size ?? 1)) best = header;
    }
    offset += text.length;
  }
  return best;
}

export function missingColumn({
  positions,
}: Pick<Header, "positions">): "page" | "text" | undefined {
  if (!positions.has("text") && !positions.has("html")) return "text";
  return positions.has("page") ? undefined : "page";
}

function cellsOf(line: string, separator: string): string[] {
  const unquoted = line.replace(/"([^"]*)"/g, (_, cell: string) => cell.replaceAll(separator, " "));
  return unquoted.split(separator).map((cell) => cell.trim());
}
