import { randomInt } from "node:crypto";
import { word } from "./corpus.ts";
import { type Call, percentile, repeated, timed } from "./load.ts";
import { awaitTraining, ms, newAccount, report, type Site, send, whileServing } from "./site.ts";

const PAGES = [
  ...[
    "",
    "/inbox",
    "/notes",
    "/notes/401",
    "/voters",
    "/cases",
    "/meta",
    "/dashboard",
    "/dashboard?by=year",
    "/dashboard/prune",
  ],
  ...[
    "",
    "?kind=note",
    "?person=admin",
    "?note=401",
    "?action=2",
    "/past?page=function.page-400&at=2040-01-01",
  ].map((rest) => `/log${rest}`),
  ...[
    "order=best",
    "order=worst",
    "status=removed",
    "status=visible&order=best",
    "page=function.page-0",
    "page=function.page-49*",
    "from=2010-01-01&until=2010-02-01",
    "address=10.0.0.0/24",
    "text=WORD",
    "text=WORD+WORD",
    "text=%24WORD(",
    "text=nowhere",
    "text=WORD&order=best",
    "author=WORD",
  ].map((query) => `/notes?${query}`),
];

async function measure(
  site: Site,
  url: string,
  who: string,
  headers: Call["headers"],
  paths: string[],
): Promise<void> {
  const results: [number, string][] = [];
  for (const path of paths) {
    const statuses = new Set<number>();
    const times = await repeated(40, () =>
      timed(async () => {
        const address = `${url}/admin${path.replaceAll("WORD", word)}`;
        const response = await fetch(address, { redirect: "manual", headers });
        await response.text();
        statuses.add(response.status);
      }),
    );
    // An older release may lack a page, and a role may be sent on to another.
    if (statuses.size === 1 && statuses.has(200)) results.push([percentile(times, 0.95), path]);
    else report(site, `/admin${path} for ${who}`, `left out, as it answers ${[...statuses]}`);
  }
  const slowest = results
    .sort(([a], [b]) => b - a)
    .filter(([time], index) => index < 3 || time >= 100);
  report(
    site,
    `The slowest of ${results.length} panel pages for ${who}, p95`,
    slowest.map(([time, path]) => `${ms(time)} /admin${path}`).join(", "),
  );
}

async function moderatorOf(site: Site, pages: string): Promise<Call["headers"]> {
  const { handle, headers } = await newAccount(site);
  await site.run("group", "add", handle, "--pages", pages);
  await site.run("group", "role", handle, handle, "moderator");
  return headers;
}

export async function panel(site: Site): Promise<void> {
  const ofMany = await moderatorOf(site, "function.page-4*");
  const ofOne = await moderatorOf(site, "function.page-400");
  await whileServing(site, 5, async ({ url }) => {
    for (let id = 1; id <= 100; id += 1) {
      await send(url, {
        path: `/api/v1/notes/${id}/flags`,
        body: { reason: "spam" },
        headers: { "x-forwarded-for": `2001:db8:${randomInt(9999)}:${randomInt(9999)}::1` },
      });
    }
    await awaitTraining(site, url);
    await measure(site, url, "the creator", site.token, [...PAGES, "/policies"]);
    await measure(site, url, "a moderator of a fifth of the site", ofMany, PAGES);
    await measure(site, url, "a moderator of one page", ofOne, PAGES);
  });
}
