import assert from "node:assert/strict";
import { once } from "node:events";
import { request } from "node:http";
import { test } from "node:test";
import { LIMITS } from "../../src/limits.ts";
import { newServedSite } from "../support/server.ts";

test("a refused body is read to its end, so that a proxy gets to hear the refusal", async (t) => {
  const site = await newServedSite(t);
  const body = Buffer.alloc(2 * LIMITS.fileBytes, "x");
  const sending = request(`${site.url}/api/v1/notes`, {
    method: "POST",
    headers: { "content-type": "application/json", "content-length": body.length },
  });
  const [[response]] = await Promise.all([
    once(sending, "response"),
    once(sending.end(body), "finish"),
  ]);
  assert.equal(response.resume().statusCode, 413);
});
