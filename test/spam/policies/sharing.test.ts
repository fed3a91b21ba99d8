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

test("two sites share a list through git", async (t) => {
  const { source, follower, add, url, key, update, repository } = await twoSites(t);
  await follower.post("a", "Old pills");

  await t.test("a dry run of subscribing holds nothing", async () => {
    assert.equal((await follower.do("policy subscribe", { url, key })).matches.length, 1);
    assert.equal(follower.note(1).status, "visible");
  });

  await t.test("subscribing holds the notes that match", async () => {
    await follower.do("policy subscribe", { url, key, yes: true });
    assert.equal(follower.note(1).status, "pending");
  });

  await t.test("an update brings the delta, and releases what a removed policy held", async () => {
    await add("email", "zqx@bad.example", { reason: "from zqx@bad.example" });
    await add("word", "unshared", { list: "local" });
    await add("account", "admin");
    await source.do("policy remove", { ids: [1], yes: true });
    await source.publish();
    const { added, removed, released } = await update();
    assert.deepEqual({ added, removed, released }, { added: 1, removed: 1, released: [1] });
  });

  await t.test("nothing private or unshared can be fetched", async () => {
    assert.doesNotMatch(everyObject(repository), /bad\.example|unshared|account/);
    assert.equal(
      (await fetch(`${source.url}/lists/local.git/info/refs?service=git-upload-pack`)).status,
      404,
    );
  });

  const post = () => follower.post("a", "Hello", { email: "ZQX@bad.example" }, reader());

  await t.test("an email address that was shared as a hash still matches", async () => {
    assert.equal(follower.note(await post()).status, "pending");
  });

  await t.test("the follower's own policy overrides the list", async () => {
    await follower.do("policy add", {
      kind: "address",
      value: "192.0.2.1",
      do: "allow",
      yes: true,
    });
    assert.deepEqual(
      { heldBefore: follower.note(2).status, postedNow: follower.note(await post()).status },
      { heldBefore: "visible", postedNow: "visible" },
    );
  });
});

test("an update would hide too much", async (t) => {
  const { follower, add, url, key, update, problem } = await twoSites(t, { list_hide_limit: 1 });
  for (const page of "ab") await follower.post(page, "The array");
  await follower.do("policy subscribe", { url, key, yes: true });
  await add("word", "array");

  await t.test("it waits for a moderator", async () => {
    await refuses(update(), "conflict");
    assert.match(await problem(), /would hide 2 notes, and waits/);
    assert.equal(follower.note(1).status, "visible");
  });

  await t.test("accepting it holds the notes", async () => {
    assert.equal((await update("accept")).held.length, 2);
    assert.equal(await problem(), null);
  });

  await t.test("a reworded policy does not hold an approved note again", async () => {
    await follower.change("approve", 1);
    await add("word", "array", { reason: "reworded" });
    assert.deepEqual((await update()).held, []);
  });

  await t.test("unsubscribing releases the rest", async () => {
    assert.deepEqual(
      (await follower.do("policy unsubscribe", { list: "spam", yes: true })).released,
      [2],
    );
  });
});

test("a list that cannot be trusted or fetched is refused", async (t) => {
  const { source, follower, add, url, key, update, problem, repository } = await twoSites(t);

  await t.test("a wrong key subscribes to nothing", async () => {
    await refuses(
      follower.do("policy subscribe", { url, key: (await follower.do("status")).key }),
      "invalid_list",
      /signature/,
    );
  });

  await add("word", "watches");
  await follower.do("policy subscribe", { url, key, yes: true });

  const clone = join(source.folder, "clone");
  git(source.folder, "clone", repository, clone);
  writeFiles(clone, { "policies.jsonl": "" });
  git(clone, "commit", "-am", "Empty it");
  const faults = [
    ["a changed list", () => git(clone, "push", "origin", "main"), /signature/],
    ["a replayed list", () => git(clone, "push", "--force", "origin", "main~2:main"), /older than/],
    ["a dead source", () => source.stop(), /cannot be fetched/],
  ];
  for (const [fault, cause, message] of faults) {
    await t.test(`${fault} leaves the last good snapshot`, async () => {
      await cause();
      await refuses(update(), "invalid_list");
      assert.match(await problem(), message);
      assert.equal((await follower.do("policy list")).policies.length, 2);
    });
  }
});
