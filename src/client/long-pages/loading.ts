import { PASSAGES_SCRIPT_PATH, WRITING_SCRIPT_PATH } from "../../bundle/paths.ts";
import { one, textElement } from "../dom.ts";
import { loadScript } from "../lazy-scripts.ts";
import { prepareNotes } from "../reading.ts";
import { restOf, showCount, WHOLE_EVENT } from "../rest.ts";
import type { View } from "../view.ts";
import { mergeNotes } from "./merging.ts";
import { currentPlace, returnTo } from "./place.ts";

const loading = new WeakMap<HTMLElement, Promise<boolean>>();

export const hasFailed = ({ root }: View): boolean => one(root, ".mn-unloaded") !== null;

/**
 * Makes a section whole, and tells whether it is. All who ask meanwhile share one request.
 * A failure is said under `control`, and the next call tries again.
 */
export async function loadRest(view: View, control?: Element | null): Promise<boolean> {
  const { root, site } = view;
  if (!restOf(root)) return true;
  const attempt = loading.get(root) ?? attemptLoad(view).finally(() => loading.delete(root));
  loading.set(root, attempt);
  if (await attempt) return true;
  const message = textElement("p", "mn-message mn-problem mn-unloaded");
  message.append(site.t("section.unavailable"));
  message.role = "alert";
  one(root, ".mn-unloaded")?.remove();
  (control ?? one(root, ".mn-threads"))?.after(message);
  return false;
}

async function attemptLoad(view: View): Promise<boolean> {
  const { root, site } = view;
  one(root, ".mn-unloaded")?.remove();
  one(root, ".mn-threads")?.setAttribute("aria-busy", "true");
  const whole = await site.fetchSection(true).catch((error) => console.error(error));
  one(root, ".mn-threads")?.removeAttribute("aria-busy");
  // Where the file is missing, the mirror gives the section of a page without notes.
  if (!whole || !one(whole, ".mn-note") || !root.isConnected) return false;

  const place = currentPlace(root);
  prepareNotes(site, whole);
  mergeNotes(root, whole);
  delete root.dataset.rest;
  if (whole.dataset.stamp !== root.dataset.stamp) showCount(view);
  root.dispatchEvent(new Event(WHOLE_EVENT));
  if (place) returnTo(root, place);
  tellOtherScripts(view);
  return true;
}

function tellOtherScripts(view: View): void {
  const { root, memory } = view;
  if (memory.ids("vote").length > 0 || memory.ids("note").length > 0 || memory.get("account", 0))
    loadScript(WRITING_SCRIPT_PATH).then((writing) => writing.showOwnMarks(view), console.error);
  if (one(root, ".mn-quote")) markPassages(view);
}

export function markPassages(view: View): void {
  loadScript(PASSAGES_SCRIPT_PATH).then((passages) => passages.start(view), console.error);
}
