import { LIMITS } from "../limits.ts";
import { Refusal } from "../refusal.ts";

/** A text as it is stored: as typed, but with one kind of line end. */
export function checkText(given: string, limit: number = LIMITS.noteLength): string {
  const text = given.replace(/\r\n?/g, "\n");
  if (text.trim() === "")
    throw new Refusal("empty_text", "The note is empty. Write something first.");
  const length = text.length > limit ? [...text].length : text.length;
  if (length > limit) {
    throw new Refusal(
      "text_too_long",
      `The text has ${length} characters, and the limit is ${limit}. Shorten it.`,
      { length, limit },
    );
  }
  if (text.includes("\0") || /\p{Cs}/u.test(text)) {
    throw new Refusal("invalid_text", "The text holds bytes that are not text. Remove them.");
  }
  return text;
}

/** An optional name, on one line. Blank means none. */
export function checkName(given: string | null | undefined): string | undefined {
  const name = given?.replace(/\s+/g, " ").trim();
  if (!name) return undefined;
  if ([...name].length > LIMITS.nameLength || /[\p{Cc}\p{Cs}]/u.test(name)) {
    throw new Refusal(
      "invalid_name",
      `A name is plain text of at most ${LIMITS.nameLength} characters.`,
      { limit: LIMITS.nameLength },
    );
  }
  return name;
}

/** People do sign with their email address, and the bundle must never hold one. */
export function publicName(name: string): string {
  return name.replace(/(?<=\S)@[^\s@.<>()]+(\.[^\s@.<>()]+)+/g, "@…");
}
