import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { Master } from "../../src/master.ts";
import { Publisher } from "../../src/publish/publisher.ts";
import { publishStatus } from "../../src/publish/status.ts";
import {
  commitCount,
  everyObject,
  git,
  manifestOf,
  publishedPage,
  publishedPaths,
} from "../support/bundle.ts";
import { ADMIN, cleanUp, newSite, reader, writeFiles } from "../support/master.ts";

const PAGES = ["a", "b", "c", "d"];
/** As little as a commit can take: what is urgent, or else one page. */
const ONE_PAGE = { share: 1 };

/** The notes 1 to 4 stand on the pages a to d. */
async function publishedSite(t, settings) {
  const site = await newSite(t, settings);
  for (const page of PAGES) await site.post(page, `text of ${page}`);
  await site.publish();
  const upOf = (page) => publishedPage(site.bundle, page).notes[0].up;
  return { ...site, publisher: await site.master.publisher(), upOf };
}

async function assertEqualsFullPublish(site) {
  const { tree, revision, ahead } = manifestOf(site.bundle);
  assert.deepEqual([revision, ahead], [site.revision(), undefined]);
  await site.publish({ full: true, check: true });
  assert.equal(tree, manifestOf(site.bundle).tree);
}

async function catchUp(publisher) {
  while ((await publisher.commitNext(ONE_PAGE)).isBehind);
}

const isInFiles = (site, text) =>
  publishedPaths(site.bundle)
    .filter((path) => /^(pages|backend)/.test(path))
    .some((path) => git(site.bundle, "show", `main:${path}`).includes(text));

test("a removal goes before new notes, and those before votes", async (t) => {
  const site = await publishedSite(t);
  const beforeVotes = site.revision();
  await site.vote(1, "up");
  await site.vote(2, "up");
  await site.post("c");
  await site.change("delete", 4);

  assert.equal((await site.publisher.commitNext(ONE_PAGE)).isBehind, true);
  assert.equal(isInFiles(site, "text of d"), false);
  assert.equal(publishedPage(site.bundle, "c").count, 1);
  const { revision, ahead } = manifestOf(site.bundle);
  assert.deepEqual([revision, ahead.revision], [beforeVotes, site.revision()]);
  assert.ok((await publishStatus(site.master)).stalePages > 0);

  await site.publisher.commitNext(ONE_PAGE);
  assert.deepEqual([publishedPage(site.bundle, "c").count, site.upOf("a")], [2, 0]);

  await t.test("a page that keeps getting votes does not hold up the others", async () => {
    await site.publisher.commitNext(ONE_PAGE);
    await site.vote(1, "up", reader("192.0.2.9"));
    await site.publisher.commitNext(ONE_PAGE);
    assert.deepEqual([site.upOf("a"), site.upOf("b")], [1, 1]);
  });

  await t.test("another process finds the rest from the manifest alone", async () => {
    await catchUp(new Publisher(site.master));
    assert.equal(site.upOf("a"), 2);
    await assertEqualsFullPublish(site);
  });
});

test("an erasure restarts the history once, though votes trail", async (t) => {
  const site = await publishedSite(t);
  for (const id of [1, 2]) await site.vote(id, "up");
  await site.do("note erase", { id: 4, yes: true });
  assert.equal((await site.publisher.commitNext(ONE_PAGE)).compacted, true);
  await site.publisher.upkeep.tend({});
  assert.doesNotMatch(everyObject(site.bundle), /text of d/);
  await catchUp(new Publisher(site.master));
  assert.equal(commitCount(site.bundle), 3);
});

test("while every page is rendered again, a removed note leaves the files of the old settings too", async (t) => {
  const site = await publishedSite(t, { languages: [{ language: "de" }] });
  assert.ok(publishedPaths(site.bundle).some((path) => /^pages.*\.de\./.test(path)));
  site.configure({ languages: [] });
  await site.publisher.commitNext(ONE_PAGE);
  for (const id of [1, 2]) await site.change("delete", id);
  assert.equal((await site.publisher.commitNext(ONE_PAGE)).isBehind, true);
  assert.deepEqual([isInFiles(site, "text of a"), isInFiles(site, "text of b")], [false, false]);
  await catchUp(site.publisher);
  await assertEqualsFullPublish(site);
});

test("a setting that is changed back halfway leaves no page with the other", async (t) => {
  const site = await publishedSite(t, { title: "First" });
  site.configure({ title: "Second" });
  await site.publisher.commitNext(ONE_PAGE);
  site.configure({ title: "First" });
  await catchUp(new Publisher(site.master));
  assert.equal(isInFiles(site, "Second"), false);
});

test("a publish by hand is one commit while nobody writes, and lets a removal in otherwise", async (t) => {
  const site = await publishedSite(t);
  await site.publish({ full: true, ...ONE_PAGE });
  assert.equal(commitCount(site.bundle), 2);

  const other = Master.open(site.dir, { clock: () => site.clock.now });
  cleanUp(t, () => other.close());
  const publisher = new Publisher(other);
  const commits = [];
  publisher.heads.listen(({ manifest }) => commits.push(manifest));
  site.configure({ title: "Another" });
  let removing = null;
  // Between two pages the publisher waits for git, and the removal commits.
  writeFiles(site.dir, { "templates/bundle/page.hbs": "x".repeat(600_000) });
  const progress = () => {
    removing ??= site.change("delete", 1);
  };
  await publisher.publish({ ...ONE_PAGE, progress });
  await removing;
  assert.equal(commits[1].inputs.pages, "mixed");
  assert.equal(isInFiles(site, "text of a"), false);
  await assertEqualsFullPublish(site);
});

test("a bundle that is ahead of a restored ledger is made anew", async (t) => {
  const site = await publishedSite(t);
  await site.vote(1, "up");
  const copy = join(site.folder, "copy");
  cpSync(site.dir, copy, { recursive: true });
  await site.change("delete", 4);
  await site.publisher.commitNext(ONE_PAGE);
  rmSync(join(copy, "bundle.git"), { recursive: true });
  cpSync(site.bundle, join(copy, "bundle.git"), { recursive: true });
  const restored = Master.open(copy, { clock: () => site.clock.now });
  cleanUp(t, () => restored.close());
  await restored.publish(ADMIN);
  assert.equal(publishedPage(restored.layout.bundle, "d").count, 1);
});

test("a large repository drops its old objects, while a commit comes between", async (t) => {
  const site = await publishedSite(t);
  writeFiles(site.dir, { "templates/embed.css": randomBytes(18 * 2 ** 20).toString("base64") });
  await site.publisher.commitNext();
  await site.do("note erase", { id: 4, yes: true });
  await site.publisher.commitNext();
  await site.post("e");
  await Promise.all([site.publisher.upkeep.tend({}), site.publisher.commitNext()]);
  assert.equal(git(site.bundle, "fsck", "--unreachable", "--no-progress"), "");
  assert.equal(publishedPage(site.bundle, "e").count, 1);
  const packs = readdirSync(join(site.bundle, "objects/pack")).filter((name) => /pack$/.test(name));
  assert.equal(packs.length, 2);
});

test("any order of changes and short commits ends in the files of a full publish", async (t) => {
  const site = await publishedSite(t);
  let [voters, publisher] = [0, site.publisher];
  const page = fc.constantFrom(...PAGES);
  const id = fc.integer({ min: 1, max: 4 });
  const ignoring = (attempt) => attempt.catch(({ code }) => assert.ok(code));
  const step = fc.oneof(
    id.map((note) => () => ignoring(site.vote(note, "up", reader(`10.0.0.${voters++}`)))),
    page.map((key) => () => site.post(key)),
    fc
      .tuple(fc.constantFrom("delete", "restore"), id)
      .map((change) => () => ignoring(site.change(...change))),
    page.map((title) => () => site.configure({ title })),
    fc.constant(() => {
      publisher = new Publisher(site.master);
    }),
    { weight: 2, arbitrary: fc.constant(() => publisher.commitNext(ONE_PAGE)) },
  );
  const check = fc.asyncProperty(
    fc.array(step, { minLength: 12, maxLength: 20 }),
    async (steps) => {
      for (const each of steps) await each();
      await site.post("a");
      await catchUp(publisher);
      await assertEqualsFullPublish(site);
    },
  );
  await fc.assert(check, { numRuns: Number(process.env.RUNS ?? 3), endOnFailure: true });
});
