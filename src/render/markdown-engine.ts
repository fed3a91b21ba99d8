import MarkdownIt from "markdown-it";
import { codeWord } from "./unfenced/words.ts";

export const LINK_REL = "nofollow ugc noopener";

/** markdown-it, set up so that it and plain text agree on what a link is. */
export const engine = new MarkdownIt({
  html: false,
  linkify: true,
  typographer: false,
  breaks: true,
});

engine.validateLink = (url) => /^(https?:\/\/|mailto:)/i.test(url);
// A link shows what was typed, never a decoded look-alike of it.
engine.normalizeLinkText = (text) => text;
// Without a scheme, file names such as ld.so and setup.py would pass for hosts.
engine.linkify.set({ fuzzyLink: false, fuzzyEmail: false, fuzzyIP: false });
engine.linkify.add("ftp:", null).add("//", null);
engine.inline.ruler.before("escape", "code word", codeWord);

export const escapeHtml: (text: string) => string = engine.utils.escapeHtml;
