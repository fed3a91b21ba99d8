import { all, one } from "./dom.ts";

// A new note's kind. The form remembers whether its reader chose that, and then it is left alone.

export function setKind(form: HTMLElement, kind = "tip", isChosen = false): void {
  for (const radio of all<HTMLInputElement>(form, "[name=kind]"))
    radio.checked = radio.value === kind;
  form.toggleAttribute("data-kind-chosen", isChosen);
}

export const isKindChosen = (form: HTMLElement): boolean => form.hasAttribute("data-kind-chosen");

/** A note on a passage is most often a correction, and as a tip it would not reach the writers. */
export function suggestCorrection(form: HTMLElement): void {
  if (!isKindChosen(form) && one(form, "[name=kind][value=tip]:checked"))
    setKind(form, "correction");
}
