import { PASSAGES_SCRIPT_PATH } from "../bundle/paths.ts";
import { one } from "./dom.ts";
import { loadScript } from "./lazy-scripts.ts";
import { setQuote } from "./quoting.ts";
import type { Action } from "./view.ts";

// The small buttons around a note's text.

/** Puts backticks around a few selected words, and a fence around anything more, or around the cursor. */
export const markAsCode: Action = (_view, form) => {
  const field = one<HTMLTextAreaElement>(form, "[name=text]");
  if (!field) return;
  const { value, selectionStart: start, selectionEnd: end } = field;
  const [before, code, after] = [value.slice(0, start), value.slice(start, end), value.slice(end)];
  const [startsLine, endsLine] = [/(^|\n)$/.test(before), /^(\n|$)/.test(after)];
  const isInline = code !== "" && !/[\n`]/.test(code) && !(startsLine && endsLine);

  const longestRun = Math.max(2, ...(code.match(/`+/g) ?? []).map(({ length }) => length));
  const fence = "`".repeat(longestRun + 1);
  const opening = isInline ? "`" : `${startsLine ? "" : "\n"}${fence}\n`;
  const closing = isInline
    ? "`"
    : `${code.endsWith("\n") ? "" : "\n"}${fence}${endsLine ? "" : "\n"}`;
  field.focus();
  // Unlike setting the value, this can be undone with Ctrl-Z.
  document.execCommand("insertText", false, opening + code + closing);
  field.setSelectionRange(start + opening.length, end + opening.length);
};

export const choosePassage: Action = async (view) => {
  const passages = await loadScript(PASSAGES_SCRIPT_PATH).catch(() => {
    throw new Error(view.site.t("error.unreachable"));
  });
  passages.choosePassage(view);
};

export const removeQuote: Action = (view, form) => {
  setQuote(view, form);
  one(form, "textarea")?.focus();
};
