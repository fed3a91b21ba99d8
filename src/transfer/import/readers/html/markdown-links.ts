import { engine } from "../../../../render/markdown-engine.ts";
import { escapeLabel, escapeTarget, escapeText } from "./escape.ts";
import { requireRoomFor } from "./limits.ts";
import { isRelative, linkTarget } from "./links.ts";
import { withMarkdownCodeMasked, withUnfencedCodeMasked } from "./masks.ts";

type Range = [start: number, end: number];

/** An inline link or image, or the definition of a reference. */
interface Link {
  href: string;
  target: Range;
  /** Only of an inline one. */
  inline?: { label: Range; whole: Range };
}

interface Change {
  range: Range;
  text: string;
}

/** Most texts have none of these, and need no closer look. */
const MAY_CHANGE = /\](?:\(|:)(?!\s*<?https?:\/\/)|\[\s*\]\(/i;
const BRACKET = /[[\]]|\n\n/g;
const BEFORE_DEFINITION = /(?<=^[ \t>]*)\[/my;
const SPACE = /[ \t]*\n?[ \t]*/y;
const TITLE = /"[^"]{0,1000}"|'[^']{0,1000}'|\([^()]{0,1000}\)/.source;
const END_OF_INLINE = new RegExp(`(?:\\s+(?:${TITLE}))?\\s*\\)`, "y");
const END_OF_DEFINITION = new RegExp(`(?:[ \\t]+(?:${TITLE}))?[ \\t]*$`, "my");

/** Makes relative links start from `base`, if that is a whole URL, and labels those without a label. */
export function withLinksResolved(text: string, base: string | undefined): string {
  return changeLinks(text, ({ href, target, inline }) => {
    const resolved = linkTarget(href, base);
    if (resolved === undefined) return [];
    const changes = resolved === href ? [] : [{ range: target, text: escapeTarget(resolved) }];
    // The renderer itself shows the URL of an image that has no name.
    const isLink = inline !== undefined && text[inline.whole[0]] === "[";
    const hasNoLabel = isLink && text.slice(...inline.label).trim() === "";
    return hasNoLabel
      ? [{ range: inline.label, text: escapeLabel(resolved) }, ...changes]
      : changes;
  });
}

/** A note can only link to a whole URL, so where no host is known, `[a](/b)` becomes `a (/b)`. */
export function withRelativeLinksAsText(text: string): string {
  return changeLinks(text, ({ href, inline }): Change[] => {
    if (!inline || !isRelative(href)) return [];
    const { label, whole } = inline;
    const written = escapeText(href);
    if ([escapeLabel(href), ""].includes(text.slice(...label).trim()))
      return [{ range: whole, text: written }];
    return [
      { range: [whole[0], label[0]], text: "" },
      { range: [label[1], whole[1]], text: ` (${written})` },
    ];
  });
}

function changeLinks(text: string, changesOf: (link: Link) => Change[]): string {
  if (!MAY_CHANGE.test(text)) return text;
  requireRoomFor(text.length);
  const changes: Change[] = [];
  let added = 0;
  for (const link of linksIn(text)) {
    for (const change of changesOf(link)) {
      changes.push(change);
      added += change.text.length;
      requireRoomFor(added);
    }
  }
  let written = "";
  let done = 0;
  for (const change of changes.sort((a, b) => a.range[0] - b.range[0])) {
    written += text.slice(done, change.range[0]) + change.text;
    done = change.range[1];
  }
  return written + text.slice(done);
}

/** markdown-it's tokens do not say where in a line they stand, so the brackets are paired here. */
function linksIn(text: string): Link[] {
  const masked = withMarkdownCodeMasked(withUnfencedCodeMasked(text));
  const links: Link[] = [];
  const definitions = new Map<Link, string>();
  const references = new Set<string>();
  let open: number[] = [];
  let done = 0;
  for (const { 0: sign, index } of masked.matchAll(BRACKET)) {
    if (index < done) continue;
    if (sign === "[") open.push(index);
    if (sign === "\n\n") open = [];
    const start = sign === "]" ? open.pop() : undefined;
    if (start === undefined) continue;
    const link = inlineLinkAt(text, [start + 1, index]) ?? definitionAt(text, [start + 1, index]);
    const name = engine.utils.normalizeReference(text.slice(start + 1, index).slice(0, 1000));
    if (link?.inline) links.push(link);
    else if (link) definitions.set(link, name);
    else references.add(name);
    done = link?.inline?.whole[1] ?? link?.target[1] ?? done;
  }
  // A definition does not show, so one that nothing refers to, such as `[Edit]: typo`, is left as text.
  for (const [link, name] of definitions) if (references.has(name)) links.push(link);
  return links;
}

function inlineLinkAt(text: string, label: Range): Link | undefined {
  const link = text[label[1] + 1] === "(" ? targetAt(text, label[1] + 2) : undefined;
  const end = link && endOf(END_OF_INLINE, text, link.target[1]);
  if (!link || end === undefined) return undefined;
  const start = label[0] - (text[label[0] - 2] === "!" ? 2 : 1);
  // `handlers[i](event)` and `[&](x)` are code, though no backticks say so.
  const isCall = /[\w\])]/.test(text.charAt(start - 1)) || /^[&=]?$/.test(text.slice(...label));
  if (isCall && !/^#|\/|\.(html?|php|md|png|jpe?g|gif|svg)\b/.test(link.href)) return undefined;
  return { ...link, inline: { label, whole: [start, end] } };
}

function definitionAt(text: string, [start, end]: Range): Link | undefined {
  const isFootnote = text[start] === "^";
  if (text[end + 1] !== ":" || isFootnote || !endOf(BEFORE_DEFINITION, text, start - 1))
    return undefined;
  const link = targetAt(text, end + 2);
  return link && endOf(END_OF_DEFINITION, text, link.target[1]) ? link : undefined;
}

function targetAt(text: string, from: number): Link | undefined {
  const start = endOf(SPACE, text, from) ?? from;
  const { ok, str, pos } = engine.helpers.parseLinkDestination(text, start, text.length);
  return ok ? { href: str, target: [start, pos] } : undefined;
}

function endOf(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
