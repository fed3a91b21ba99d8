// What the public can see: the bundle, the feeds, and every anonymous route that shows a text.
import { spawnSync } from "node:child_process";
import { pagePaths } from "../../../src/bundle/paths.ts";
import { PAGES } from "./world.ts";

/** Long enough not to turn up by chance in a signature or a token. */
export const MARKER = /marker\d+x/g;

/** Each sighting is `{marker, where}`, and has a `page` if it was among a page's notes. */
export async function sightings(world) {
  const { site, app, ids } = world;
  const keys = [
    ...new Set([...PAGES, ...ids("SELECT page FROM pages UNION SELECT page FROM notes")]),
  ];
  const seen = [];
  const look = (text, where, page) => {
    for (const marker of new Set(text.match(MARKER))) seen.push({ marker, where, page });
  };

  await site.publish();
  const pageAt = new Map(
    keys.flatMap((key) => Object.values(pagePaths(key)).map((path) => [path, key])),
  );
  const grep = ["-C", site.bundle, "grep", "--text", "-o", "-E", "marker[0-9]+x", "main"];
  for (const line of new Set(spawnSync("git", grep, { encoding: "utf8" }).stdout.split("\n"))) {
    const [, path, marker = ""] = line.split(":");
    look(marker, `the bundle's ${path}`, pageAt.get(path));
  }

  const get = async (url, page) => {
    const { statusCode, body } = await app.inject({ url, remoteAddress: "198.51.100.1" });
    if (statusCode >= 500) throw new Error(`${url}: ${site.warnings}`);
    // An answer may repeat what its address says.
    const asked = url.match(MARKER) ?? [];
    look(
      asked.reduce((text, marker) => text.replaceAll(marker, ""), body),
      url,
      page,
    );
  };
  for (const key of keys) {
    const query = `?page=${encodeURIComponent(key)}`;
    for (const path of ["/api/v1/notes", "/notes", "/feed.atom"]) await get(path + query, key);
  }
  for (const url of otherRoutes(world, keys)) await get(url);
  return seen;
}

function otherRoutes({ ids }, keys) {
  const handles = ids("SELECT value FROM contents WHERE field = 'handle'");
  const groups = ids("SELECT name FROM groups");
  const targets = [
    ...groups.map((name) => `group:${name}`),
    ...ids(
      "SELECT DISTINCT target FROM opinions WHERE target GLOB 'note:*' OR target GLOB 'opinion:*'",
    ),
    ...(ids("SELECT 1 FROM opinions WHERE target GLOB 'page:*'").length > 0 ? keys : []).map(
      (key) => `page:${key}`,
    ),
  ];
  const files = ids(
    `SELECT substr(value, 1, 2) || '/' || value || '.' || extension
     FROM files JOIN contents ON seq = id AND field = 'hash'`,
  );
  return [
    "/",
    "/feed.atom",
    "/groups",
    ...handles.flatMap((handle) => [`/people/${handle}`, `/api/v1/users/${handle}`]),
    ...groups.flatMap((name) => [`/groups/${name}`, `/api/v1/groups/${name}/notes`]),
    ...targets.map((target) => `/api/v1/points?target=${encodeURIComponent(target)}`),
    ...files.map((path) => `/files/${path}`),
  ];
}
