import { SIGN_IN_PATH } from "../bundle/paths.ts";
import { offerAttaching } from "./attaching.ts";
import { all, one } from "./dom.ts";
import { inBundle } from "./mirror.ts";
import type { View } from "./view.ts";

/** Shows who is signed in, or the link to sign in, and lets them edit their account's notes. */
export function showAccount(view: View): void {
  const { site, memory, root } = view;
  offerAttaching(view, one(root, ".mn-new"));
  const handle = memory.get("account", 0)?.handle ?? "";
  if (root.dataset.account !== handle) {
    root.dataset.account = handle;
    const line = site.part("account");
    const [name, link] = line.children;
    name?.append(handle && site.t("account.signedIn", { handle }));
    link?.append(site.t(handle ? "account.signOut" : "account.signIn"));
    const from = encodeURIComponent(location.pathname + location.search);
    link?.setAttribute("href", inBundle(`${SIGN_IN_PATH}?${handle ? "out" : "in"}=${from}`).href);
    one(root, ".mn-account")?.remove();
    one(root, ".mn-form-title")?.after(line);
  }
  for (const actions of handle
    ? all(root, `[data-handle="${handle}"]:not([data-locked]) .mn-actions`)
    : []) {
    if (one(actions, ".mn-own")) continue;
    actions.append(site.part("own"));
    // A mirror can delete only what was written on it.
    one(actions, "[value=delete]")?.remove();
  }
}
