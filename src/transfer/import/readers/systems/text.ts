const MENTION_LINK = [
  String.raw`\[@[^\n]{0,200}?\]\(#[\w-]*\)`,
  String.raw`<a\s[^<>]{0,200}?href=["']#[^<>]*>@[^<]*</a>`,
].join("|");
const SPACE = String.raw`(?:\s|&nbsp;){0,10}`;
const MENTION = new RegExp(String.raw`^\s*(<p>)?(?:${MENTION_LINK})${SPACE}[:,：，]?${SPACE}`);

/** Code comes first, so that an image in it is not matched. */
const CODE_OR_IMAGE = /```.*?```|`[^`\n]*`|<img\s[^<>]*>/gis;
const EMOJI_MARK = /\satk-emoticon=|\sclass=["'][\w -]{0,100}?(emoji|emoticon|emotion)/;
const EMOJI_NAMES = [
  /\satk-emoticon=["']([^"']+)/,
  /\salt=["']([^"']+)/,
  /\/([^/"'.]{1,100})\.\w{3,4}["']/,
];

/**
 * Valine and Waline put a link to the parent before a reply, and it stays in the text when a site
 * moves on to another system. A note shows its parent by itself.
 */
export function withoutMention(reply: string): string {
  return reply.replace(MENTION, "$1");
}

/** Gives each emoji image the form that the conversion turns into `:name:`, and not into a link. */
export function withEmojiNamed(text: string): string {
  return text.replace(CODE_OR_IMAGE, (found) => {
    if (found.startsWith("`") || !EMOJI_MARK.test(found)) return found;
    const name = EMOJI_NAMES.map((pattern) => found.match(pattern)?.[1]).find(Boolean) ?? "emoji";
    const isWord = /[\p{L}\d]/u.test(name) && !name.startsWith(":");
    return `<img class="emoji" alt="${isWord ? `:${name}:` : name}">`;
  });
}
