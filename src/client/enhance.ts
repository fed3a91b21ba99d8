import { READING_SCRIPT_PATH, WRITING_SCRIPT_PATH } from "../bundle/paths.ts";
import { showAccount } from "./account.ts";
import { followPermalink } from "./addresses.ts";
import { all, one, textElement } from "./dom.ts";
import { loadScript } from "./lazy-scripts.ts";
import { isLong } from "./length.ts";
import { awaitPassages, listen } from "./listen.ts";
import { prepareNotes } from "./reading.ts";
import { findArticle, type View } from "./view.ts";

/** What the script adds to a section, and must not add twice. */
const ADDED =
  ".mn-sort, .mn-filter, .mn-copy, .mn-own, .mn-account, .mn-attach, .mn-message, .mn-note .mn-form, .mn-why";

/** Brings a section that works without scripts to life. */
export function enhance(view: View): void {
  const { site, memory, root, key } = view;
  // A router may bring back a copy of the section as it was left, with our parts but not our listeners.
  if ("account" in root.dataset) {
    for (const part of all(root, ADDED)) part.remove();
    root.dataset.stamp = "";
  }
  prepareNotes(site, root);
  const canSort = "rest" in root.dataset || all(root, ".mn-thread").length > 1;
  if (canSort) one(root, ".mn-title")?.after(site.part("sort"));
  showAccount(view);

  const { origin } = location;
  if (!site.origins.includes(origin)) {
    const notice = site.t("error.origin_not_registered", { origin });
    // Outside a folded form, so that whoever has just pasted the tag sees it.
    one(root, ".mn-opener, .mn-form-title")?.after(
      textElement("p", "mn-message mn-problem", notice),
    );
  }
  const name = one<HTMLInputElement>(root, ".mn-new [name=name]");
  if (name) name.value ||= memory.get("name", 0) ?? "";
  const hasOwnNote = memory
    .ids("note")
    .some((id) => memory.get("note", id)?.page === key || findArticle(view, id));
  if (
    hasOwnNote ||
    memory.ids("vote").some((id) => findArticle(view, id)) ||
    memory.get("account", 0) ||
    memory.get("draft", `new ${key}`) ||
    memory.get("failure", 0)
  )
    loadScript(WRITING_SCRIPT_PATH).then((writing) => writing.resume(view));
  if (isLong(root) || (canSort && memory.get("sort", 0)))
    loadScript(READING_SCRIPT_PATH).then((reading) => reading.arrange(view), console.error);

  listen(view);
  awaitPassages(view);
  followPermalink(root);
}
