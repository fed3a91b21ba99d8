import { createRequire } from "node:module";
import type { HLJSApi } from "highlight.js";
import { escapeHtml } from "./markdown-engine.ts";

/** Highlighting can take quadratic time, so longer code is shown without colour. */
const MAX_HIGHLIGHTED_LENGTH = 12_000;

const require = createRequire(import.meta.url);
let library: HLJSApi | undefined;

/** Loaded on first use: its grammars take longer to load than a publish of cached notes takes. */
function highlighter(): HLJSApi {
  const loaded: HLJSApi = library ?? require("highlight.js");
  library = loaded;
  return loaded;
}

/** Code as HTML. In a language that is unknown, it is only escaped. */
export function highlight(code: string, language: string): string {
  const name = language.toLowerCase();
  const canHighlight =
    name !== "" &&
    code.length <= MAX_HIGHLIGHTED_LENGTH &&
    highlighter().getLanguage(name)?.contains !== undefined;
  if (!canHighlight) return escapeHtml(code);
  return highlighter().highlight(code, { language: name, ignoreIllegals: true }).value;
}
