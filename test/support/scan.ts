import { rmSync } from "node:fs";
import { join } from "node:path";
import { scanSite } from "../../src/mirror/scan.ts";
import { ADMIN, writeFiles } from "./master.ts";

export const docsPage = (title, body = "", language = "en") =>
  `<!doctype html><html lang="${language}"><title>${title} · Manual</title>
  <nav>Home</nav><main><h1>${title}</h1>${body}</main></html>`;

export const redirectPage = (to) => `<meta http-equiv="refresh" content="0; url=${to}">`;

/** Builds a site of just these files, and scans it. */
export function scan(site, files, { base = "/", caller = ADMIN } = {}) {
  const folder = join(site.folder, "built");
  rmSync(folder, { recursive: true, force: true });
  writeFiles(folder, files);
  return scanSite(
    { site: folder, base },
    {
      record: (found) => site.do("scan record", found, caller),
      upload: (texts) => site.do("scan upload", { texts }, caller),
    },
  );
}
