import { Parser } from "htmlparser2";

const TAGS =
  /^(p|br|hr|em|strong|s|a|ul|ol|li|blockquote|pre|code|span|table|thead|tbody|tr|th|td)$/;
const ATTRIBUTES = {
  class: /^(mn-|hljs-|language-)[\w -]+$/,
  dir: /^(auto|ltr)$/,
  tabindex: /^0$/,
  start: /^\d+$/,
  title: /^/,
  href: /^(https?:\/\/|mailto:)/i,
  rel: /^nofollow ugc noopener$/,
};

/** Everything in a note's HTML that lies outside the allowed set. */
export function forbiddenMarkup(html) {
  const found = [];
  new Parser({
    onopentag(tag, attributes) {
      if (!TAGS.test(tag)) found.push(`<${tag}>`);
      if (tag === "a" && !attributes.rel) found.push("a link without rel");
      for (const [name, value] of Object.entries(attributes)) {
        if (!ATTRIBUTES[name]?.test(value)) found.push(`${name}="${value}"`);
      }
    },
    oncomment: () => found.push("a comment"),
  }).end(html);
  return found;
}

export function textOf(html) {
  const parts = [];
  new Parser({ ontext: (text) => parts.push(text) }).end(html);
  return parts.join("");
}
