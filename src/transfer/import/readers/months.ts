const LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl"];
const SHORTEST_NAME = 3;

let months: Map<string, number> | undefined;

/** The month, from 1, that a lower-case word names in full or in short. */
export function monthNamed(word: string): number | undefined {
  months ??= listMonths();
  return months.get(word);
}

function listMonths(): Map<string, number> {
  const found = new Map([["mrz", 3]]);
  for (const language of LANGUAGES) {
    const format = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
    for (let month = 1; month <= 12; month += 1) {
      const name = format.format(Date.UTC(2000, month - 1)).toLowerCase();
      for (let length = SHORTEST_NAME; length <= name.length; length += 1) {
        found.set(name.slice(0, length), month);
      }
    }
  }
  return found;
}
