const words = (list: string): Set<string> => new Set(list.split(" "));

export const BLOCK_TAGS = words(
  "p div blockquote pre ul ol li dl dt dd h1 h2 h3 h4 h5 h6 hr table caption thead tbody tfoot " +
    "tr th td center figure figcaption details summary section article",
);
export const VOID_TAGS = words("br hr img wbr");
const INLINE_TAGS = words(
  "a abbr acronym b big cite code del em font i iframe ins kbd mark q s samp small span spoiler " +
    "strike strong sub sup tt u var",
);

/** Attributes need values, so that `a<b and c>d` is no tag. */
const ATTRIBUTE =
  /(?:\s+|(?<=["']))(?:[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+)|open|nofollow|allowfullscreen)/;

/** Something shaped like a tag. The groups are the slash of an end tag, and the name. */
export const TAG = new RegExp(`<(/?)([a-z][a-z\\d]*)(?:${ATTRIBUTE.source})*\\s*/?>`, "gi");

/** Whether comments are formatted with this tag. Any other, such as `<map>`, was typed as text. */
export function isFormatting(name: string): boolean {
  return BLOCK_TAGS.has(name) || INLINE_TAGS.has(name) || VOID_TAGS.has(name);
}
