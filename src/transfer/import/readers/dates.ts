import { DAY, MINUTE, SECOND } from "../../../system/time.ts";
import type { DateOrder } from "../record.ts";
import { monthNamed } from "./months.ts";

/** The time of a comment for which its source gives none. It is the same in every export. */
export const UNDATED = 0;

const LONGEST_DATE = 100;
const END_OF_TIME = Date.UTC(10_000, 0, 1);
/** Spreadsheets count days from here. */
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);
const CLOCK =
  /t?(?<![\d:+])(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\b\.?)?(?: ?(z\b|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?\b(?: [a-z]{3,4}$)?|[a-z]{2,4}(?=$| \d{4}$)))?/;
const ZONE_HOURS = new Map(
  Object.entries({
    ...{ z: 0, ut: 0, utc: 0, gmt: 0, uhr: 0, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9 },
    ...{ edt: -4, est: -5, cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8 },
  }),
);

/**
 * The time that a text spells, in UTC unless it names a zone. `order` decides 03/04/2024 and
 * 14/03/2024 alike, so a date that fits only the other order gives `undefined`.
 */
export function parseDate(given: string, order: DateOrder = "dmy"): number | undefined {
  if (given.length > LONGEST_DATE) return undefined;
  const text = given.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
  const spelled = withSeparators(text.replace(/ ?\(.*\)$/, ""));
  const isNumber = /^\d+([.,]\d+)?(e\+?\d+)?$/.test(spelled);
  const time = isNumber ? fromNumber(Number(spelled.replace(",", "."))) : fromWords(spelled, order);
  return time !== undefined && time >= 0 && time < END_OF_TIME ? time : undefined;
}

/** 20240314, 20240314093000 and 20240314T093000Z. */
function withSeparators(text: string): string {
  return text
    .replace(/^((?:19|20)\d\d)(\d\d)(\d\d)t?(\d\d)(\d\d)(\d\d)(?!\d)/, "$1-$2-$3 $4:$5:$6")
    .replace(/^((?:19|20)\d\d)(\d\d)(\d\d)$/, "$1-$2-$3");
}

/** The size of a number tells its unit: days, or seconds, milliseconds and finer since 1970. */
function fromNumber(value: number): number | undefined {
  if (value === 0) return UNDATED;
  if (value > 25_569 && value < 100_000) {
    return SERIAL_EPOCH + Math.round((value * DAY) / SECOND) * SECOND;
  }
  if (value < 1e8) return undefined;
  const limits = [1e11, 1e14, 1e17, 1e20];
  const unit = limits.findIndex((limit) => value < limit);
  return unit === -1 ? undefined : Math.round((value * SECOND) / 1000 ** unit);
}

function fromWords(text: string, order: DateOrder): number | undefined {
  const clock = text.match(CLOCK);
  const day = startOfDay(text.replace(CLOCK, " "), order);
  const sinceMidnight = clock ? timeOfDay(clock) : 0;
  return day === undefined || sinceMidnight === undefined ? undefined : day + sinceMidnight;
}

function timeOfDay(clock: RegExpMatchArray): number | undefined {
  const [, hours, minutes, seconds = "0", fraction = "", half, zone = "z"] = clock;
  const offset = minutesEast(zone);
  const isValid = Number(hours) <= 24 && Number(minutes) < 60 && Number(seconds) <= 60;
  if (offset === undefined || !isValid) return undefined;
  const afternoon = half === "p" ? 12 : 0;
  const hour = half ? (Number(hours) % 12) + afternoon : Number(hours);
  const milliseconds = Number(fraction.padEnd(3, "0").slice(0, 3));
  return (hour * 60 + Number(minutes) - offset) * MINUTE + Number(seconds) * SECOND + milliseconds;
}

function minutesEast(zone: string): number | undefined {
  const [, sign, hours, minutes = "0"] = zone.match(/([+-])(\d\d?):?(\d\d)?\b/) ?? [];
  if (sign) return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const named = ZONE_HOURS.get(zone);
  return named === undefined ? undefined : named * 60;
}

function startOfDay(text: string, order: DateOrder): number | undefined {
  const parts = yearMonthDay(text, order);
  if (!parts) return undefined;
  const [written = "", month = "", day = ""] = parts;
  if (written.length !== 2 && written.length !== 4) return undefined;
  const century = Number(written) < 70 ? "20" : "19";
  const year = Number(written.padStart(4, century));
  const date = new Date(Date.UTC(year, Number(month) - 1, Number(day)));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === Number(month) - 1;
  return exists ? date.getTime() : undefined;
}

function yearMonthDay(text: string, order: DateOrder): (string | undefined)[] | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const [first = "", second, third] = numbers;
  const startsWithYear = first.length === 4;
  if (numbers.length === 3) {
    if (startsWithYear) return numbers;
    return order === "dmy" ? [third, second, first] : [third, first, second];
  }
  // The last, because a weekday comes first, and "mar" is one in Spanish and French.
  const month = (text.match(/\p{L}+/gu) ?? []).map(monthNamed).findLast(Boolean);
  if (numbers.length !== 2 || !month) return undefined;
  return startsWithYear ? [first, String(month), second] : [second, String(month), first];
}
