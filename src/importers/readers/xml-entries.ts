import { basename } from "node:path";
import { Parser } from "htmlparser2";
import { damaged } from "../input.ts";
import { countLineEnds, textOf, withPlainLineEnds } from "./text.ts";
import { EntryCollector, type XmlEntry, type XmlLayout } from "./xml-collector.ts";

const LONGEST_SILENCE = 64 * 1024 * 1024;

/**
 * The entries of an XML file, each as it closes. Real exports are seldom well-formed, so only a
 * fault that could lose an entry is refused. Declared entities are never read or expanded.
 */
export async function* xmlEntries(path: string, layout: XmlLayout): AsyncGenerator<XmlEntry> {
  const name = basename(path);
  let piece = "";
  let pieceStart = 0;
  let counted = 0;
  let line = 1;
  const placeAt = (index: number): string => {
    line += countLineEnds(piece.slice(counted, Math.max(counted, index)));
    counted = Math.max(counted, index);
    return `${name}, line ${line}`;
  };
  const collector = new EntryCollector(layout, () => placeAt(parser.endIndex - pieceStart));

  let openedAt = -1;
  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes) {
        openedAt = parser.endIndex;
        collector.open(tag, attributes);
      },
      ontext: (text) => collector.text(text),
      // The parser calls the end of `<a/>` implied too.
      onclosetag: (_, isImplied) => collector.close(isImplied && parser.endIndex !== openedAt),
    },
    { xmlMode: true },
  );

  for await (const text of textOf(path)) {
    placeAt(piece.length);
    pieceStart += piece.length;
    piece = withPlainLineEnds(text);
    counted = 0;
    parser.write(piece);
    yield* collector.takeEntries();
    if (pieceStart - openedAt > LONGEST_SILENCE) {
      throw damaged(`${placeAt(0)},`, "an element is over 64 MB long");
    }
  }
  const fault = collector.faultAtEnd();
  if (fault) throw damaged(`${placeAt(piece.length)},`, fault);
}

/** A copy for keeping. A slice of a string would keep that whole piece of the file in memory. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}
