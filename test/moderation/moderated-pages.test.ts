import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { pagesModeratedBy, requireModeratedPages } from "../../src/groups/moderated-pages.ts";
import { moderatesPage } from "../../src/groups/permissions.ts";
import { ADMIN, newSite, refuses } from "../support/master.ts";

async function dividedSite(t) {
  const site = await newSite(t);
  await site.do("group add", { name: "guide", pages: ["guide/*"] });
  await site.do("group add", { name: "staff", pages: ["guide/staff"], private: true });
  const [ada, max, spammer] = [
    await site.account("ada"),
    await site.account("max", "moderator"),
    await site.account("spammer"),
  ];
  await site.do("group role", { group: "guide", handle: "ada", role: "moderator" });
  await site.do("group role", { group: "staff", handle: "spammer", role: "member" });
  for (const page of ["other", "guide/a", "guide/staff"]) {
    const id = await site.post(page, `word on ${page}`, {}, spammer);
    await site.flag(id, ADMIN);
    await site.vote(id, "up", ADMIN);
  }
  return { site, ada, max, spammer };
}

test("every list shows a moderator exactly the pages that they moderate", async (t) => {
  const { site, ada, max } = await dividedSite(t);
  for (const [caller, ids] of [
    [ada, [2]],
    [max, [1, 2]],
    [ADMIN, [1, 2, 3]],
  ]) {
    const ask = (name, values) => site.do(name, values, caller);
    const seen = {
      moderated: [1, 2, 3].filter((id) =>
        moderatesPage({ db: site.db, caller }, site.note(id).page),
      ),
      queue: (await ask("queue")).notes.map(({ id }) => id),
      search: (await ask("search", { text: "word" })).notes.map(({ id }) => id),
      flags: (await ask("flags")).flags.map(({ note }) => note),
      log: (await ask("log", { kind: "note" })).entries.map(({ note }) => note),
      best: (await ask("dashboard")).bestNotes.map(({ id }) => id),
    };
    for (const [name, found] of Object.entries(seen)) assert.deepEqual(found.sort(), ids, name);
    assert.equal((await ask("votes top")).voters[0].up, ids.length);
    assert.equal((await ask("dashboard")).busiestPages.length, ids.length);
    assert.equal(JSON.stringify(await ask("log")).includes("staff"), caller === ADMIN);
  }
});

test("the SQL for the pages that someone moderates agrees with the permission check", (t) => {
  const pages = ["a/1", "a/2", "b/1", "b/2", "c"];
  const group = fc.record({
    pages: fc.subarray(["a/*", "b/*", "*/1", "a/2", "c"], { maxLength: 2 }),
    private: fc.boolean(),
    isMine: fc.boolean(),
  });
  const roles = fc.constantFrom("member", "moderator");
  return fc.assert(
    fc.asyncProperty(fc.array(group, { maxLength: 4 }), roles, async (groups, role) => {
      const site = await newSite(t);
      const viewer = { db: site.db, caller: await site.account("ada", role) };
      for (const page of pages) await site.post(page);
      for (const [index, { isMine, ...settings }] of groups.entries()) {
        await site.do("group add", { name: `g${index}`, ...settings });
        if (isMine)
          await site.do("group role", { group: `g${index}`, handle: "ada", role: "moderator" });
      }
      const moderated = pagesModeratedBy(viewer);
      const filters = [moderated];
      if (moderated.groups.length > 0) filters.push(requireModeratedPages(viewer, "look"));
      for (const { where, values } of filters) {
        assert.deepEqual(
          site.db.column(`SELECT page FROM notes WHERE ${where} ORDER BY page`, values),
          pages.filter((page) => moderatesPage(viewer, page)),
        );
      }
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 30) },
  );
});

test("a group's moderator hammers only there", async (t) => {
  const { site, ada, spammer } = await dividedSite(t);
  const { notes, deactivated } = await site.do("hammer", { handle: "spammer", yes: true }, ada);
  assert.deepEqual(
    notes.map(({ id }) => id),
    [2],
  );
  assert.equal(deactivated, false);
  await refuses(site.post("guide/a", "More", {}, spammer), "forbidden");
  await site.post("other", "More", {}, spammer);
});

test("a group's moderator undoes and moves only there", async (t) => {
  const { site, ada } = await dividedSite(t);
  const { action } = await site.change("delete", 1).then(() => site.do("note restore", { id: 1 }));
  await refuses(site.do("undo", { action, yes: true }, ada), "forbidden");
  await refuses(site.do("note move", { id: 2, to: "other" }, ada), "forbidden");
});
