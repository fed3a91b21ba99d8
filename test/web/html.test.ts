import assert from "node:assert/strict";
import { test } from "node:test";
import { newServedSite } from "../support/server.ts";

test("an unknown URL gives a browser a page, and a program JSON", async (t) => {
  const site = await newServedSite(t, {}, { prefix: "/notes" });
  const get = (path, accept) => fetch(site.url + path, { headers: { accept }, redirect: "manual" });
  for (const [path, accept, type] of [
    ["/nowhere", "text/html", "text/html"],
    ["/nowhere", "*/*", "application/json"],
    ["/api/v1/nowhere", "text/html", "application/json"],
  ]) {
    const { status, headers } = await get(path, accept);
    assert.equal(status, 404);
    assert.equal(headers.get("content-type").split(";")[0], type);
  }
});

test("a URL with a slash at its end is redirected, with its query", async (t) => {
  const site = await newServedSite(t, {}, { prefix: "/notes" });
  const { headers } = await fetch(`${site.url}/admin/?skip=50`, {
    headers: { accept: "text/html" },
    redirect: "manual",
  });
  assert.equal(headers.get("location"), `${site.url}/admin?skip=50`);
});
