/** Servers commonly refuse a URL of over 8,000 bytes, and a sign-in on the way encodes it once more. */
const LONGEST_TEXT = 4000;
const LONGEST_TITLE = 80;
/** A quote gives way to the reader's own words, but keeps this much. */
const SHORTEST_QUOTE = 500;
const SLOT = /\{(title|text|page|url)\}/g;

export interface Draft {
  title: string;
  text: string;
  quote?: string;
  /** The key and the URL of the page that it is about. */
  page: string;
  url: string;
}

/** The URL of a forum's or a tracker's form, filled in from one of the settings that end in `_url`. */
export function draftUrl(template: string, draft: Draft): string {
  const values: Record<string, string> = {
    title: encodeURIComponent(shortened(draft.title, LONGEST_TITLE, () => 1)),
    text: encodeURIComponent(bodyOf(draft)),
    page: encodeURIComponent(draft.page),
    url: encodeURIComponent(draft.url),
  };
  if (template.search(SLOT) !== -1)
    return new URL(template.replace(SLOT, (_, name: string) => values[name] ?? "")).href;
  // GitHub and Discourse both read these two.
  const url = new URL(template);
  url.search += `${url.search ? "&" : ""}title=${values.title}&body=${values.text}`;
  return url.href;
}

function bodyOf({ url, quote, text }: Draft): string {
  const sizeOf = (part: string): number => encodeURIComponent(part).length;
  const room = Math.max(SHORTEST_QUOTE, LONGEST_TEXT - sizeOf(`${url}\n\n…\n\n${text}`));
  const parts = [url, quote && shortened(quoted(quote), room, sizeOf), text];
  return shortened(parts.filter(Boolean).join("\n\n"), LONGEST_TEXT, sizeOf);
}

function shortened(text: string, room: number, sizeOf: (character: string) => number): string {
  let kept = "";
  let size = 0;
  for (const character of text) {
    size += sizeOf(character);
    if (size > room) return `${kept}…`;
    kept += character;
  }
  return kept;
}

/** Text as a quotation in Markdown. */
export function quoted(text: string): string {
  return text.trim().replace(/^/gm, "> ");
}
