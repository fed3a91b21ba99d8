import { EMPTY_PATH, pagePaths, SCRIPT_PATH, SITE_PATH, STYLES_PATH } from "../bundle/paths.ts";
import { type Translate, translator } from "../bundle/phrases.ts";
import type { ScriptPart, SiteFile } from "../bundle/site.ts";
import { all, elementFrom, one } from "./dom.ts";
import { type Memory, memoryFor } from "./memory.ts";

// Everything that reading needs comes from the folder that this script was loaded from.
const script = document.currentScript ?? one(document, `script[src*="${SCRIPT_PATH}"]`);
const base = script instanceof HTMLScriptElement ? script.src : location.href;

export interface Site extends SiteFile {
  t: Translate;
  memory: Memory;
  part(name: ScriptPart): HTMLElement;
}

export function inBundle(path: string): URL {
  return new URL(path, base);
}

function fetchFile(path: string): Promise<Response> {
  // Static servers rarely say how long a file is good for, and browsers then guess days.
  return fetch(inBundle(path), { cache: "no-cache" });
}

function loadStyles(): Promise<unknown> {
  const { href } = inBundle(STYLES_PATH);
  const links = all<HTMLLinkElement>(document.head, "link[rel=stylesheet]");
  if (links.some((link) => link.href === href)) return Promise.resolve();
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href });
  // Under a policy that allows styles by nonce, ours gets the one that the script was given.
  link.nonce = script?.nonce ?? "";
  document.head.append(link);
  return new Promise((resolve) => {
    link.onload = resolve;
    link.onerror = resolve;
  });
}

let site: Promise<Site> | undefined;

export function loadSite(): Promise<Site> {
  site ??= Promise.all([fetchFile(SITE_PATH), loadStyles()])
    .then(([response]): Promise<SiteFile> => response.json())
    .then((file) => ({
      ...file,
      t: translator(file.language, file.phrases),
      memory: memoryFor(file.master),
      part: (name: ScriptPart) => elementFrom(file.parts[name] ?? ""),
    }))
    .catch((error) => {
      site = undefined;
      throw error;
    });
  return site;
}

/** A page's section as the mirror has it now. */
export async function fetchSection(key: string): Promise<HTMLElement> {
  const section = (await sectionAt(pagePaths(key).fragment)) ?? (await sectionAt(EMPTY_PATH));
  if (!section) throw new Error(`mirrornotes: ${EMPTY_PATH} is missing`);
  return section;
}

/** Hosts say "no such file" with a 404, with a 403, or by sending their front page. */
async function sectionAt(path: string): Promise<HTMLElement | undefined> {
  const response = await fetchFile(path);
  if (response.status >= 500) throw new Error(`mirrornotes: ${path} gave ${response.status}`);
  const html = await response.text();
  return response.ok && /^\s*<section\b/.test(html) ? elementFrom(html) : undefined;
}
