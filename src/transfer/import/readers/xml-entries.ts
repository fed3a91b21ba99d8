import { basename } from "node:path";
import { Parser } from "htmlparser2";
import { damaged } from "../input.ts";
import { IMPORT_LIMITS, refuseOverLimit, tooLong, tooMany } from "../limits.ts";
import { countLineEnds, textOf, withPlainLineEnds } from "./text.ts";
import { EntryCollector, type XmlEntry, type XmlLayout } from "./xml-collector.ts";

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
  const here = (): string => placeAt(parser.endIndex - pieceStart);
  const collector = new EntryCollector(layout, here);
  const { value, fields, entry, whole } = IMPORT_LIMITS;

  let openedAt = -1;
  // The parser holds all of a tag, a remark or a CDATA section, so one of those cannot be skipped.
  let openTag: { start: number; attributes: number } | undefined;
  const parser: Parser = new Parser(
    {
      onopentagname(tag) {
        if (tag.length > value) throw refuseOverLimit(here(), tooLong("a tag's name", value));
        openTag = { start: parser.endIndex, attributes: 0 };
      },
      onattribute() {
        if (openTag && ++openTag.attributes > fields)
          throw refuseOverLimit(here(), tooMany("attributes in one tag", fields));
      },
      onopentag(tag, attributes) {
        openedAt = parser.endIndex;
        openTag = undefined;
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
    if (openTag && pieceStart - openTag.start > entry)
      throw refuseOverLimit(here(), tooLong("a tag", entry));
    if (pieceStart - parser.endIndex > whole)
      throw refuseOverLimit(here(), tooLong("a CDATA section, remark or tag", whole));
  }
  const fault = collector.faultAtEnd();
  if (fault) throw damaged(`${placeAt(piece.length)},`, fault);
}
