import { one } from "./dom.ts";
import type { Site } from "./view.ts";

const COPIED_FOR_MS = 2000;

export async function copyCode(site: Site, button: HTMLElement): Promise<void> {
  const code = button.parentElement && one(button.parentElement, ".mn-code");
  if (!code) return;
  try {
    await navigator.clipboard.writeText(code.textContent ?? "");
  } catch {
    // A page without HTTPS has no clipboard API.
    getSelection()?.selectAllChildren(code);
    document.execCommand("copy");
  }
  button.textContent = site.t("note.copied");
  setTimeout(() => button.replaceChildren(...site.part("copy").childNodes), COPIED_FOR_MS);
}
