import type { Rest } from "../bundle/page-start.ts";
import { all, one } from "./dom.ts";
import { findArticle, type View } from "./view.ts";

// A large page arrives as its start. read.js loads the rest, and every script can ask what is lacking.

/** Fired at a section once it has all its notes. */
export const WHOLE_EVENT = "mirrornotes:whole";
/** Fired at a section to load its rest and go to a note there, whose id is the event's `detail`. */
export const SEEK_EVENT = "mirrornotes:seek";

/** `undefined` for a section that is whole. */
export function restOf({ dataset }: HTMLElement): Rest | undefined {
  return dataset.rest ? JSON.parse(dataset.rest) : undefined;
}

/** Whether a note that was written in this browser may be in the rest. */
export function lacksOwnNote(view: View): boolean {
  const { root, memory, key } = view;
  if (!restOf(root)) return false;
  return memory
    .ids("note")
    .some((id) => memory.get("note", id)?.page === key && !findArticle(view, id));
}

/** For a section whose notes are no longer those that its title was rendered for. */
export function showCount({ root, site }: View): void {
  const loaded = all(root, ".mn-note .mn-body:not(.mn-preview)").length;
  const count = loaded + (restOf(root)?.count ?? 0);
  one(root, ".mn-title")?.replaceChildren(
    site.t(count ? "section.count" : "section.empty", { count }),
  );
}
