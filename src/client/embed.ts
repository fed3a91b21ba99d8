import { pageKey } from "../bundle/page-key.ts";
import { all, one, textElement } from "./dom.ts";
import { enhance } from "./enhance.ts";
import { fetchSection, loadSite } from "./mirror.ts";
import { followPermalink, keepPlace } from "./reading.ts";

/** What a placeholder was last asked to show. An answer for any earlier job is dropped. */
interface Job {
  url: string;
  shown?: HTMLElement;
}

const jobs = new WeakMap<HTMLElement, Job>();

/** Starts each placeholder that is new, is now on another page, or was emptied by its framework. */
function scan(): void {
  for (const host of all(document, "[data-mirrornotes]")) {
    const url = host.dataset.mirrornotes?.trim() || location.pathname;
    const last = jobs.get(host);
    if (last?.url === url && (!last.shown || host.contains(last.shown))) continue;
    last?.shown?.remove();
    const job: Job = { url };
    jobs.set(host, job);
    load(host, job).catch((error) => console.error(error));
  }
}

async function load(host: HTMLElement, job: Job): Promise<void> {
  const site = await loadSite();
  const isCurrent = (): boolean => jobs.get(host) === job;
  if (!isCurrent()) return;
  // `inject` or a server-side include may have put the section there already.
  const built = one(host, ".mirrornotes");
  const ownKey = pageKey(job.url, site.rewrites);
  const key = built?.dataset.page || ownKey;
  const url = key === ownKey ? job.url : key;
  const show = (root: HTMLElement): void => {
    if (root !== built) host.append(root);
    for (const other of [...host.childNodes]) if (other !== root) other.remove();
    job.shown = root;
    enhance({ site, memory: site.memory, key, url, root });
    if (!built) keepPlace(root);
  };

  let isInUse = false;
  if (built) {
    show(built);
    built.addEventListener("focusin", () => {
      isInUse = true;
    });
  }
  const latest = await fetchSection(key).catch((error) => console.error(error));
  if (!isCurrent()) return;
  if (latest) {
    if (!isInUse && latest.dataset.stamp !== built?.dataset.stamp) show(latest);
  } else if (!built) {
    job.shown = textElement("p", "mirrornotes", site.t("section.unavailable"));
    host.replaceChildren(job.shown);
  }
}

function start(): void {
  // Routers differ in what they announce, but each either changes the page or moves in its history.
  new MutationObserver(scan).observe(document, {
    subtree: true,
    childList: true,
    attributeFilter: ["data-mirrornotes"],
  });
  addEventListener("popstate", scan);
  if ("navigation" in window) navigation.addEventListener("currententrychange", scan);
  addEventListener("hashchange", () => followPermalink());
  scan();
}

if (!globalThis.mirrornotesStarted) {
  globalThis.mirrornotesStarted = true;
  // While the page is being parsed, a placeholder may hold only the first half of its section.
  if (document.readyState === "loading") addEventListener("DOMContentLoaded", start);
  else start();
}
