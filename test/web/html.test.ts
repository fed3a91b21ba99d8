import assert from "node:assert/strict";
import { test } from "node:test";
import { newServedSite } from "../support/server.ts";

test("an unknown address gives a browser a page, and a program JSON", async (t) => {
  const site = await newServedSite(t, {}, { prefix: "/notes" });
  const get = (path, accept) => fetch(site.url + path, { headers: { accept }, redirect: "manual" });
  for (const [path, accept, type] of [
    ["/nowhere", "text/html", "text/html"],
    ["/nowhere", "*/*", "application/json"],
    ["/api/v1/nowhere", "text/html", "application/json"],
  ]) {
    const { status, headers } = await get(path, accept);
    assert.deepEqual([status, headers.get("content-type").split(";")[0]], [404, type]);
  }
  const { headers } = await get("/admin/?skip=50", "text/html");
  assert.equal(headers.get("location"), `${site.url}/admin?skip=50`);
});
