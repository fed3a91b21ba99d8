import type { StateCore, Token } from "markdown-it";
import { type Highlight, newHighlighter } from "./highlight.ts";
import { boundedRenderer } from "./markdown-bounds.ts";
import { engine, LINK_REL } from "./markdown-engine.ts";
import { renderPlain } from "./plain.ts";
import { withFences } from "./unfenced/fences.ts";

const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

const { rules } = engine.renderer;

const render = boundedRenderer(engine);

engine.core.ruler.after("normalize", "unfenced code", (state: StateCore) => {
  if (!state.inlineMode && !state.env.isConverted) state.src = withFences(state.src);
});

engine.core.ruler.push("mirrornotes", (state: StateCore) => {
  const highlight = newHighlighter();
  const hasRightToLeft = RIGHT_TO_LEFT.test(state.src);
  for (const token of state.tokens) {
    adaptBlock(token);
    markDirection(token, hasRightToLeft);
    if (token.children) token.children = adaptInline(token.children, state);
    if (token.tag === "code") token.content = htmlOfCode(token, highlight);
  }
});

function adaptBlock(token: Token): void {
  // A note's headings must not join the outline of the page that it stands on.
  if (token.type === "heading_open" || token.type === "heading_close") {
    token.tag = "p";
    if (token.nesting === 1) token.attrSet("class", "mn-heading");
  }
  // A strict Content-Security-Policy forbids the style attribute that aligns a table's cells.
  const alignment = String(token.attrGet("style") ?? "").match(/text-align:(\w+)/)?.[1];
  if (alignment) token.attrs = [["class", `mn-${alignment}`]];
  if (token.type === "table_open") token.attrSet("tabindex", "0");
}

/**
 * With `dir="auto"` a block takes the direction of its first letter, passing over all that has a
 * `dir` of its own. So where it matters, the outermost blocks have one, and code. The style sheet
 * makes the rest left to right.
 */
function markDirection(token: Token, hasRightToLeft: boolean): void {
  const takesDirection = hasRightToLeft ? token.level === 0 : token.tag === "p";
  if (token.nesting === 1 && takesDirection) token.attrSet("dir", "auto");
  for (const child of hasRightToLeft ? (token.children ?? []) : [])
    if (child.type === "code_inline") child.attrSet("dir", "ltr");
}

/** Marks links as a reader's, and turns each image into a link, so that it loads nothing. */
function adaptInline(tokens: Token[], state: StateCore): Token[] {
  let link: Token | undefined;
  return tokens.flatMap((token) => {
    if (token.tag === "a") {
      const opening = link ?? token;
      link = token.nesting === 1 ? token : undefined;
      link?.attrSet("rel", LINK_REL);
      // `[text]()` leads nowhere, and is left as its text.
      return opening.attrGet("href") ? [token] : [];
    }
    if (token.type !== "image") return [token];

    const source = String(token.attrGet("src") ?? "");
    const label = new state.Token("text", "", 0);
    label.content = token.content || source;
    if (link || source === "") return [label];
    const open = new state.Token("link_open", "a", 1);
    open.attrs = [
      ["href", source],
      ["rel", LINK_REL],
    ];
    return [open, label, new state.Token("link_close", "a", -1)];
  });
}

/** A block's code as HTML. */
function htmlOfCode({ content, info }: Token, highlight: Highlight): string {
  const named = info.trim().match(/^[\w+#-]+/)?.[0];
  return highlight(content, named ?? (content.trimStart().startsWith("<?php") ? "php" : ""));
}

function codeBlock(tokens: Token[], index: number): string {
  // It scrolls sideways, so the keyboard must be able to reach it.
  return `<pre class="mn-code" dir="ltr" tabindex="0"><code>${tokens[index]?.content}</code></pre>\n`;
}

rules.fence = codeBlock;
rules.code_block = codeBlock;

/** A text that is too intricate is shown as it was typed. */
export function renderMarkdown(text: string, isConverted = false): string {
  return render(text, { isConverted })?.trimEnd() ?? renderPlain(text);
}
