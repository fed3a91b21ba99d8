import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { listRepository } from "../../../src/publish/lists.ts";
import { everyObject, git } from "../../support/bundle.ts";
import { newSite, reader, refuses, writeFiles } from "../../support/master.ts";
import { newServedSite } from "../../support/server.ts";

async function twoSites(t, settings) {
  const [source, follower] = [await newServedSite(t), await newSite(t, settings)];
  const add = async (kind, value, more) => {
    await source.do("policy add", { kind, value, do: "hold", list: "spam", yes: true, ...more });
    await source.publish();
  };
  await add("word", "pills");
  const { url, key } = await source.do("policy share", { list: "spam", yes: true });
  await source.publish();
  const update = (verb = "update") => follower.do(`policy ${verb}`, { list: "spam", yes: true });
  const problem = async () =>
    (await follower.do("status")).lists.find(({ name }) => name === "spam").problem;
  return {
    source,
    follower,
    add,
    url,
    key,
    update,
    problem,
    repository: listRepository(source.master.layout, "spam"),
  };
}

test("two sites share a list through git, as deltas, and without what is private", async (t) => {
  const { source, follower, add, url, key, update, repository } = await twoSites(t);
  await follower.post("a", "Old pills");
  assert.equal((await follower.do("policy subscribe", { url, key })).matches.length, 1);
  assert.equal(follower.note(1).status, "visible");
  await follower.do("policy subscribe", { url, key, yes: true });
  assert.equal(follower.note(1).status, "pending");

  await add("email", "zqx@bad.example", { reason: "from zqx@bad.example" });
  await add("word", "unshared", { list: "local" });
  await add("account", "admin");
  await source.do("policy remove", { ids: [1], yes: true });
  await source.publish();
  const { added, removed, released } = await update();
  assert.deepEqual([added, removed, released], [1, 1, [1]]);
  assert.doesNotMatch(everyObject(repository), /bad\.example|unshared|account/);
  assert.equal(
    (await fetch(`${source.url}/lists/local.git/info/refs?service=git-upload-pack`)).status,
    404,
  );

  const post = () => follower.post("a", "Hello", { email: "ZQX@bad.example" }, reader());
  assert.equal(follower.note(await post()).status, "pending");
  await follower.do("policy add", { kind: "address", value: "192.0.2.1", do: "allow", yes: true });
  assert.deepEqual(
    [follower.note(2).status, follower.note(await post()).status],
    ["visible", "visible"],
  );
});

test("an update that would hide too much waits for a moderator", async (t) => {
  const { follower, add, url, key, update, problem } = await twoSites(t, { list_hide_limit: 1 });
  for (const page of "ab") await follower.post(page, "The array");
  await follower.do("policy subscribe", { url, key, yes: true });
  await add("word", "array");
  await refuses(update(), "conflict");
  assert.match(await problem(), /would hide 2 notes, and waits/);
  assert.equal(follower.note(1).status, "visible");

  assert.deepEqual([(await update("accept")).held.length, await problem()], [2, null]);
  await follower.change("approve", 1);
  await add("word", "array", { reason: "reworded" });
  assert.deepEqual((await update()).held, []);
  assert.deepEqual(
    (await follower.do("policy unsubscribe", { list: "spam", yes: true })).released,
    [2],
  );
});

test("a wrong key, a changed or replayed list and a dead source keep the last good revision", async (t) => {
  const { source, follower, add, url, key, update, problem, repository } = await twoSites(t);
  await refuses(
    follower.do("policy subscribe", { url, key: (await follower.do("status")).key }),
    "invalid_list",
    /signature/,
  );
  await add("word", "watches");
  await follower.do("policy subscribe", { url, key, yes: true });

  const clone = join(source.folder, "clone");
  git(source.folder, "clone", repository, clone);
  writeFiles(clone, { "policies.jsonl": "" });
  git(clone, "commit", "-am", "Empty it");
  const faults = [
    [() => git(clone, "push", "origin", "main"), /signature/],
    [() => git(clone, "push", "--force", "origin", "main~2:main"), /older than/],
    [() => source.stop(), /cannot be fetched/],
  ];
  for (const [cause, message] of faults) {
    await cause();
    await refuses(update(), "invalid_list");
    assert.match(await problem(), message);
    assert.equal((await follower.do("policy list")).policies.length, 2);
  }
});
