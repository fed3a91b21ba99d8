import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pull } from "../../src/mirror/pull.ts";
import { mirrorLayout } from "../../src/mirror/state.ts";
import { commitCount, contentsOf, everyObject, publishedPage } from "../support/bundle.ts";
import { ADMIN, newSite, reader, refuses } from "../support/master.ts";
import { appWithRoutes, headersFor, MIRROR } from "../support/routes.ts";

/** A group whose note has reached every corner of the site, and which then turns private. */
async function siteWithSecret(t) {
  const site = await newSite(t, { origins: [MIRROR] });
  const [ann, outsider] = [await site.account("ann"), await site.account("outsider", "moderator")];
  const link = (from, kind, to, by) => site.do("link add", { from, kind, to }, by);
  await site.do("group add", { name: "staff", pages: ["staff/*"], description: "MARKER about" });
  await site.do("group add", { name: "open", pages: ["open"] });
  await site.do("group role", { group: "staff", handle: "ann", role: "member" });
  await site.post("old", "MARKER one", { name: "MARKER name" }, ann);
  await site.post("open", "In public");
  await site.do("page move", { from: "old", to: "staff/MARKER" });
  for (const [kind, to] of [
    ["on-page", "open"],
    ["in-group", "open"],
    ["pinned-in", "site"],
    ["pinned-by", "ann"],
  ]) {
    const { id, counts } = await link("1", kind, to, ann);
    if (!counts) await site.do("link approve", { id });
  }
  await link("outsider", "follower", "ann", outsider);
  for (const group of ["staff", "open", "site"])
    await link("outsider", "follows-group", group, outsider);
  const dest = join(site.folder, "www");
  const sync = () => site.publish().then(() => pull({ source: site.bundle, dest }));
  await sync();
  assert.equal(publishedPage(site.bundle, "open").count, 2);

  await site.do("group set", { group: "staff", private: true });
  await site.post("staff", "MARKER two", {}, ann);
  await sync();
  return { ...site, ann, outsider, dest };
}

test("a private group's marker is in no git object, and on no mirror", async (t) => {
  const site = await siteWithSecret(t);
  assert.equal(commitCount(site.bundle), 1);
  assert.equal(publishedPage(site.bundle, "open").count, 1);
  for (const everything of [
    everyObject(site.bundle),
    everyObject(mirrorLayout(site.dest).repository),
    JSON.stringify(contentsOf(site.dest)),
  ]) {
    assert.equal(everything.includes("MARKER"), false);
  }
});

test("the marker is in no answer to an outsider or a mirror, and its readers see it", async (t) => {
  const site = await siteWithSecret(t);
  const { app, routes } = await appWithRoutes(t, site);
  const fill = (path, group) =>
    path
      .replace(":id", "1")
      .replace(":handle", "ann")
      .replace(/:(group|name)/, group);
  const requests = routes
    .filter((route) => /^GET (?!\/bundle\.git)/.test(route))
    .flatMap((route) => ["staff", "open", "site"].map((group) => fill(route.slice(4), group)))
    .flatMap((path) =>
      ["", "?page=old", "?page=staff", "?page=open"].map((query) => ({ url: path + query })),
    );
  for (const action of ["reply", "flag", "preview"]) {
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    requests.push({
      method: "POST",
      url: "/forms/notes/1",
      headers,
      payload: `do=${action}&text=x`,
    });
  }
  requests.push({
    method: "POST",
    url: "/api/v1/notes",
    payload: { page: "open", text: "x", replyTo: 1 },
  });
  requests.push({ method: "POST", url: "/api/v1/page-moves", payload: { from: "old", to: "x" } });
  requests.push({ method: "POST", url: "/api/v1/page-moves", payload: { from: "s*", to: "x" } });

  async function showing({ headers }) {
    const found = new Set();
    for (const request of requests) {
      const { body, statusCode } = await app.inject({
        ...request,
        headers: { ...request.headers, ...headers },
      });
      assert.ok(statusCode < 500, `${request.url}: ${site.warnings}`);
      if (body.includes("MARKER")) found.add(request.url);
    }
    return [...found];
  }
  for (const credential of [
    {},
    await headersFor(site, "token", site.outsider),
    await headersFor(site, "session", site.outsider),
    await headersFor(site, "mirror", ADMIN),
    await headersFor(site, "mirror", site.ann),
  ]) {
    assert.deepEqual(await showing(credential), []);
  }
  const forReader = await showing(await headersFor(site, "session", site.ann));
  for (const url of ["/notes?page=staff", "/notes?page=old", "/groups/staff", "/people/ann"]) {
    assert.ok(forReader.includes(url), url);
  }
  assert.equal(forReader.includes("/feed.atom"), false);
});

test("a private group is closed in both directions", async (t) => {
  const site = await siteWithSecret(t);

  await t.test("an outsider cannot post, vote or moderate there", async () => {
    await refuses(site.post("staff/x", "x", {}, site.outsider), "forbidden", /private group/);
    await refuses(site.vote(1, "up", reader()), "note_not_found");
    await refuses(site.change("delete", 1, site.outsider), "note_not_found");
  });

  await t.test("an insider cannot show its note on a public page", async () => {
    await refuses(
      site.do("link add", { from: "3", kind: "on-page", to: "open" }, site.ann),
      "conflict",
    );
  });

  await t.test("an outsider's request to join does not count by itself", async () => {
    assert.equal((await site.do("group join", { group: "staff" }, site.outsider)).counts, false);
  });
});

test("moving a page into a private group takes it out of the history too", async (t) => {
  const site = await siteWithSecret(t);
  await site.do("page move", { from: "open", to: "staff/open" });
  assert.equal((await site.publish()).compacted, true);
  assert.equal(everyObject(site.bundle).includes("In public"), false);
  await site.do("group set", { group: "staff", private: false });
  await site.publish();
  assert.equal(publishedPage(site.bundle, "staff").count, 1);
});
