import type { Config } from "./settings.ts";

/** The URL of a page on one of the documentation's sites. */
export function pageUrl({ page_path }: Config, origin: string, key: string): string {
  const path = key.split("/").map(encodeURIComponent).join("/");
  // Where pages are folders or have no ending, the front page has no name.
  const template = key === "index" ? page_path.replace(/\{page\}\/?$/, "") : page_path;
  return origin + template.replace("{page}", () => path);
}

export function masterPagePath(key: string): string {
  return `/notes?page=${encodeURIComponent(key)}`;
}

export function masterPageUrl({ url }: Config, key: string): string {
  return url + masterPagePath(key);
}
