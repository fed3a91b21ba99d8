import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { LIMITS } from "../../src/limits.ts";
import { gitAsync, mirroredPage, publishedPage } from "../support/bundle.ts";
import { eventually } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";

const NOTES = "/api/v1/notes";

test("a note is posted, voted on, edited and removed, under a path prefix", async (t) => {
  const site = await newServedSite(t, {}, { prefix: "/some/notes" });
  const admin = await site.bearer();
  const posted = await site.api("POST", NOTES, { page: "/guide/", text: "one" }, admin);
  assert.equal(posted.status, 201);
  assert.equal(posted.body.id, 1);
  assert.equal(posted.body.status, "visible");
  const voted = await site.api("POST", `${NOTES}/1/votes`, { direction: "up" });
  assert.deepEqual(voted.body, { up: 1, down: 0 });
  const edit = (text) => site.api("PATCH", `${NOTES}/1`, { text, baseVersion: 1 }, admin);
  assert.equal((await edit("two")).status, 200);
  assert.equal((await edit("three")).status, 409, "version 1 is no longer the newest");

  const { body: live } = await site.api("GET", `${NOTES}?page=guide`);
  assert.equal(live.notes[0].author, "admin");
  assert.equal(live.notes[0].text, "two");
  await eventually(() => assert.deepEqual(publishedPage(site.bundle, "guide"), live));
  assert.equal((await site.api("DELETE", `${NOTES}/1`)).status, 403);
  assert.equal((await site.api("DELETE", `${NOTES}/1`, undefined, admin)).body.status, "removed");
});

test("every error has a code, a message and a fitting status", async (t) => {
  const site = await newServedSite(t);
  const admin = await site.bearer();
  const huge = { page: "a", text: "x".repeat(LIMITS.requestBytes) };
  for (const [status, code, ...request] of [
    [400, "invalid_request", "GET", NOTES],
    [400, "invalid_request", "POST", NOTES, { page: "a", text: 5 }],
    [400, "invalid_request", "POST", NOTES, undefined, { "content-type": "application/json" }],
    [400, "invalid_request", "POST", `${NOTES}/x/votes`, { direction: "up" }],
    [400, "invalid_request", "GET", "/%zz"],
    [400, "empty_text", "POST", NOTES, { page: "a", text: "" }, admin],
    [401, "invalid_token", "POST", NOTES, { page: "a", text: "x" }, { authorization: "Bearer x" }],
    [404, "note_not_found", "POST", `${NOTES}/9/votes`, { direction: "up" }],
    [404, "not_found", "GET", "/api/nowhere"],
    [413, "request_too_large", "POST", NOTES, huge],
    [415, "unsupported_type", "POST", NOTES, {}, { "content-type": "text/plain" }],
  ]) {
    const answer = await site.api(...request);
    assert.deepEqual([answer.status, answer.body.error.code], [status, code]);
    assert.match(answer.body.error.message, /\w+ \w+/);
  }
  assert.deepEqual(site.warnings, []);
});

test("a forwarded address is believed only from a trusted proxy", async (t) => {
  const site = await newServedSite(t);
  await site.post("a");
  const voteFrom = async (chain) => {
    const headers = { "x-forwarded-for": chain };
    return (await site.api("POST", `${NOTES}/1/votes`, { direction: "up" }, headers)).body.up;
  };
  assert.equal(await voteFrom("192.0.2.1"), 1);
  assert.equal(await voteFrom("192.0.2.2"), 1, "both count as the proxy's one vote");
  site.configure({ trust_proxy: ["127.0.0.0/8"] });
  assert.equal(await voteFrom("192.0.2.1"), 2);
  assert.equal(await voteFrom("192.0.2.2"), 3);
  assert.equal(await voteFrom("198.51.100.1, 192.0.2.2"), 3);
});

test("git clones the bundle over HTTP with either protocol, and cannot push", async (t) => {
  const site = await newServedSite(t, {}, { prefix: "/notes" });
  await site.post("a");
  await eventually(() => publishedPage(site.bundle, "a"));
  for (const version of ["0", "2"]) {
    const protocol = ["-c", `protocol.version=${version}`];
    await gitAsync(site.folder, ...protocol, "clone", `${site.url}/bundle.git`, version);
    assert.equal(mirroredPage(join(site.folder, version), "a").count, 1);
  }
  await assert.rejects(gitAsync(join(site.folder, "2"), "push", "origin", "main:other"), /403/);
});

test("the OpenAPI document describes the routes at the master's URL", async (t) => {
  const site = await newServedSite(t);
  const { body } = await site.api("GET", "/openapi.json");
  assert.deepEqual(body.servers, [{ url: site.url }]);
  const { schema } = body.paths[NOTES].post.requestBody.content["application/json"];
  assert.deepEqual(schema.required, ["page", "text"]);
});
