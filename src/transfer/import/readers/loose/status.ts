import { parseDate } from "../dates.ts";
import type { SourceFields } from "../source-fields.ts";
import { isNo, isYes, STATUS_WORDS, type StatusWord, statusWordOf } from "./values.ts";

/** What a field's value says of its comment, or `undefined` if that is not understood. */
type Meaning = (value: string) => StatusWord | undefined;

/** How databases write a time that has not come. */
const ZERO_TIME = /^000[01]-0[01]-0[01]/;

/** For a field that is true or false, or else the time at which it became true. */
function flag(whenSet: StatusWord, whenUnset: StatusWord): Meaning {
  return (value) => {
    if (isNo(value) || ZERO_TIME.test(value)) return whenUnset;
    const time = parseDate(value, "dmy") ?? parseDate(value, "mdy");
    return isYes(value) || time !== undefined ? whenSet : undefined;
  };
}

const approval: Meaning = (value) => flag("visible", "pending")(value) ?? statusWordOf(value);

const NAMES: [Meaning, string][] = [
  [statusWordOf, "status state commentstatus moderationstatus moderationstate visibility"],
  [approval, "approved commentapproved published visible public active"],
  [flag("pending", "visible"), "pending waiting unapproved held hidden hide private draft"],
  [flag("removed", "visible"), "deleted delete removed trashed erased rejected"],
  [flag("spam", "visible"), "spam"],
];
const MEANINGS = new Map(
  NAMES.flatMap(([meaning, names]) =>
    names.split(" ").flatMap((name) => {
      return [name, `is${name}`, `${name}at`, `${name}on`].map((each) => [each, meaning] as const);
    }),
  ),
);

/**
 * The strictest status that an entry's fields give. A field whose value is not understood is left
 * over, which makes its note pending. `dateName` is no status, even if it is `publishedat`.
 */
export function takeStatus(source: SourceFields, dateName?: string): StatusWord | undefined {
  const said = new Set<StatusWord>();
  for (const name of source.names()) {
    const word = name === dateName ? undefined : MEANINGS.get(name)?.(source.peek(name) ?? "");
    if (word === undefined) continue;
    source.take(name);
    said.add(word);
  }
  return STATUS_WORDS.find((word) => said.has(word));
}
