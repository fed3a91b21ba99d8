import assert from "node:assert/strict";
import childProcess from "node:child_process";
import { syncBuiltinESMExports } from "node:module";
import { test } from "node:test";
import { pagePaths } from "../../src/bundle/paths.ts";
import { published, publishedPaths } from "../support/bundle.ts";
import { cleanUp } from "../support/master.ts";
import { picture } from "../support/pictures.ts";
import { DEPLOYMENTS, newServedSite } from "../support/server.ts";
import { signedIn } from "../support/visitor.ts";

for (const [how, deployment] of DEPLOYMENTS) {
  test(`the master serves every file of the bundle, ${how}`, async (t) => {
    const site = await newServedSite(t, {}, deployment);
    await site.post("a", "安装 ".repeat(16_000));
    await site.publish();
    await Promise.all(
      publishedPaths(site.bundle).map(async (path) => {
        const response = await fetch(`${site.url}/bundle/${path}`);
        assert.equal((await response.text()).trim(), published(site.bundle, path), path);
        assert.equal(response.headers.get("content-encoding"), "gzip");
      }),
    );
  });
}

test("the bundle's files on the master", async (t) => {
  const site = await newServedSite(t);
  const get = (path, headers = {}) => fetch(`${site.url}/bundle/${path}`, { headers });
  const { json, fragment } = pagePaths("a");
  const id = await site.post("a", "marker");
  await site.publish();

  await t.test("any site may read them, and learn that one is missing", async () => {
    const expected = {
      [json]: 200,
      "pages/none.json": 404,
      pages: 404,
      "": 404,
      "a%0Ab": 404,
      "..%2Fconfig.toml": 404,
    };
    for (const [path, status] of Object.entries(expected)) {
      const response = await get(path, { origin: "https://anywhere.example" });
      assert.equal(response.status, status, path);
      assert.equal(response.headers.get("access-control-allow-origin"), "*");
      assert.match(response.headers.get("cache-control"), /^public, max-age=5\b/);
    }
  });

  await t.test("they have their types, and are compressed only on request", async () => {
    const { headers } = await get("embed.js", { "accept-encoding": "identity, gzip;q=0" });
    assert.match(headers.get("content-type"), /^text\/javascript/);
    assert.equal(headers.get("content-encoding"), null);
    assert.equal(headers.get("vary"), "accept-encoding");
  });

  await t.test("an ETag lasts until its file changes", async () => {
    const asked = { "if-none-match": (await get(json)).headers.get("etag") };
    await site.post("b");
    await site.publish();
    assert.equal((await get(json, asked)).status, 304);
    await site.vote(id, "up");
    await site.publish();
    assert.equal((await get(json, asked)).status, 200);
  });

  await t.test("requests do not each start a process", async (inner) => {
    await get(json);
    const spawn = inner.mock.method(childProcess, "spawn");
    syncBuiltinESMExports();
    cleanUp(inner, () => {
      spawn.mock.restore();
      syncBuiltinESMExports();
    });
    for (let count = 0; count < 40; count += 1) await get(pagePaths(`none ${count}`).json);
    // The server's own publishing may start a few meanwhile.
    const started = spawn.mock.callCount();
    assert.ok(started < 10, `${started} processes for 40 requests`);
    await site.post("b");
    await site.publish();
    assert.ok(spawn.mock.callCount() > started, "the count can tell");
  });

  await t.test("a picture is served as one, in a sandbox", async () => {
    const headers = { ...(await site.bearer()), "content-type": "application/octet-stream" };
    const init = { method: "POST", headers, body: await picture() };
    const { file } = await (await fetch(`${site.url}/api/v1/files?name=a.png`, init)).json();
    await site.post("c", "Look", { attachments: [{ file, alt: "" }] });
    await site.publish();
    const response = await get((await site.page("c")).notes[0].attachments[0].file);
    assert.equal(response.headers.get("content-type"), "image/png");
    assert.match(response.headers.get("content-security-policy"), /sandbox/);
  });

  await t.test(
    "an erased note and a page made private are gone with the next publish",
    async () => {
      await Promise.all([get(fragment), get(pagePaths("b").json)]);
      await site.do("note erase", { id, yes: true });
      await site.do("group add", { name: "staff", pages: ["b"], private: true });
      await site.publish();
      for (const path of [fragment, pagePaths("b").json])
        assert.equal((await get(path)).status, 404);
      assert.equal((await (await get("counts/index.json")).json()).length, 1);
    },
  );
});

test("a sign-in returns to a page of the site only if that could pass its code to no other", async (t) => {
  const SITE = "https://docs.example";
  const site = await newServedSite(t, { site: SITE });
  const admin = await signedIn(site, "admin");
  const statusFor = async (redirect_uri, more = { from_page: "true" }) => {
    const challenge = { code_challenge: "x".repeat(43), code_challenge_method: "S256" };
    const wish = { client_id: SITE, response_type: "code", redirect_uri, ...challenge, ...more };
    return (await admin.open(`${site.url}/oauth/authorize?${new URLSearchParams(wish)}`)).status;
  };
  assert.equal(await statusFor(`${SITE}/guide/`), 200);
  assert.equal(await statusFor(`${SITE}/guide/`, {}), 400);
  for (const rest of [
    ".evil.example/",
    "@evil.example/",
    "/go?to=x",
    "//evil.example/",
    "/%2fevil",
    "/\\evil",
    "/a#b",
  ])
    assert.equal(await statusFor(SITE + rest), 400, rest);
});
