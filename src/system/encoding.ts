import { isUtf8 } from "node:buffer";

const BYTE_ORDER_MARKS = [
  { encoding: "utf-8", mark: Buffer.from([0xef, 0xbb, 0xbf]) },
  { encoding: "utf-16le", mark: Buffer.from([0xff, 0xfe]) },
  { encoding: "utf-16be", mark: Buffer.from([0xfe, 0xff]) },
];

/** What the start of a text file says of its encoding, and how many bytes it takes to say it. */
export function declaredEncoding(start: Buffer): { encoding: string; skip: number } | undefined {
  for (const { encoding, mark } of BYTE_ORDER_MARKS) {
    if (start.subarray(0, mark.length).equals(mark)) return { encoding, skip: mark.length };
  }
  // Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
  const [a, b, c, d] = start;
  if (a && b === 0 && c && d === 0) return { encoding: "utf-16le", skip: 0 };
  if (a === 0 && b && c === 0 && d) return { encoding: "utf-16be", skip: 0 };
  return undefined;
}

/** Reads bytes as UTF-8 if they are that, and as Windows-1252 otherwise. */
export function decodeUtf8OrLegacy(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString("utf8");
  // Without `stream`, some Node releases take a shortcut that reads this encoding as Latin-1.
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

/** The text of a file, however an editor saved it. */
export function decodeTextFile(bytes: Buffer): string {
  const declared = declaredEncoding(bytes);
  if (declared) return new TextDecoder(declared.encoding).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString("utf8");
  // By line, so that one stray byte does not garble the rest.
  const lines = bytes.toString("latin1").split("\n");
  return lines.map((line) => decodeUtf8OrLegacy(Buffer.from(line, "latin1"))).join("\n");
}
