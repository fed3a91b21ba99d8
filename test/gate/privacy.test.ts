import assert from "node:assert/strict";
import { test } from "node:test";
import { OPERATIONS } from "../../src/operations/all.ts";
import { exportLines } from "../../src/transfer/export.ts";
import { ADMIN, newSite, refuses, writeFiles } from "../support/master.ts";
import { picture } from "../support/pictures.ts";
import { appWithRoutes, headersFor, MIRROR } from "../support/routes.ts";
import { heldFor, siteWithGroups, VISIBLE } from "./site.ts";

const [NOTE, REPLY] = [1, 2];

async function siteWithPrivateThread(t, settings) {
  const site = await siteWithGroups(t, settings);
  await site.post("staff/a", "Secret", {}, site.mia);
  await site.post("staff/a", "Secret reply", { replyTo: NOTE }, site.mia);
  return site;
}

const ACTS = {
  "moving a note publishes it, and not its reply": {
    act: ["note move", { id: NOTE, to: "open" }],
    page: "open",
    expected: { notesMadePublic: 1, heldAsPrivate: [REPLY], texts: ["Secret"] },
    words:
      /makes 1 private note public.*sends 1 note to the queue, marked as having been private: 2/s,
  },
  "moving a page publishes its notes": {
    act: ["page move", { from: "staff/a", to: "open" }],
    page: "open",
    expected: { notesMadePublic: 2, heldAsPrivate: [], texts: ["Secret", "Secret reply"] },
    words: /makes 2 private notes public/,
  },
  "a pattern that only happens to match a private page publishes nothing": {
    act: ["page move", { from: "*/a", to: "open/*" }],
    page: "open/staff",
    expected: { notesMadePublic: 0, heldAsPrivate: [NOTE, REPLY], texts: [] },
    words: /sends 2 notes to the queue/,
  },
  "making a group public publishes its notes": {
    act: ["group set", { group: "staff", private: false }],
    page: "staff/a",
    expected: { notesMadePublic: 2, heldAsPrivate: [], texts: ["Secret", "Secret reply"] },
    words: /makes 2 private notes public/,
  },
  "giving up a claim publishes nothing": {
    act: ["group set", { group: "staff", pages: ["hr/*"] }],
    page: "staff/a",
    expected: { notesMadePublic: 0, heldAsPrivate: [NOTE, REPLY], texts: [] },
    words: /sends 2 notes to the queue, marked as having been private: 1, 2/,
  },
  "making a group public does not publish the pages that it gives up at once": {
    act: ["group set", { group: "staff", private: false, pages: ["hr/*"] }],
    page: "staff/a",
    expected: { notesMadePublic: 0, heldAsPrivate: [NOTE, REPLY], texts: [] },
    words: /sends 2 notes to the queue/,
  },
};

for (const [name, { act, page, expected, words }] of Object.entries(ACTS)) {
  test(`${name}, as its preview says`, async (t) => {
    const site = await siteWithPrivateThread(t);
    const operation = OPERATIONS.find((each) => each.name === act[0]);
    const perform = (preview) =>
      operation.perform(site.master, ADMIN, { ...act[1], yes: true }, { preview });
    const preview = await perform(true);
    assert.deepEqual(await site.textsOn(page), []);

    const { result, text } = await perform(false);
    const { notesMadePublic, heldAsPrivate } = result;
    assert.deepEqual({ notesMadePublic, heldAsPrivate, texts: await site.textsOn(page) }, expected);
    assert.match(text, words);
    assert.equal(preview.text, text);
  });

  test(`${name}, and an undo makes all private again`, async (t) => {
    const site = await siteWithPrivateThread(t);
    await site.undo(await site.do(act[0], { ...act[1], yes: true }));
    assert.deepEqual(await site.textsOn(page), []);
    assert.deepEqual(await site.stateOf(NOTE), VISIBLE);
    assert.deepEqual(await site.stateOf(REPLY), VISIBLE);
  });
}

const giveUpClaim = (site) => site.do("group set", { group: "staff", pages: ["hr/*"] });

test("a note that was swept along waits in the queue, until its approval publishes it", async (t) => {
  const site = await siteWithPrivateThread(t);
  await giveUpClaim(site);
  const { notes } = await site.do("queue");
  assert.deepEqual(
    notes.map(({ id, holds }) => ({ id, holds })),
    [NOTE, REPLY].map((id) => ({ id, holds: ["private"] })),
  );
  await site.do("note approve", { id: NOTE });
  assert.deepEqual(await site.textsOn("staff/a"), ["Secret"]);
});

test("a swept note shows to its group again once the group claims its page again", async (t) => {
  const site = await siteWithPrivateThread(t);
  await giveUpClaim(site);
  await site.do("group set", { group: "staff", pages: ["staff/*"] });
  assert.deepEqual(await site.stateOf(NOTE), VISIBLE);
  assert.deepEqual(await site.textsOn("staff/a"), []);
});

test("the undo of a move into a private group publishes the thread again", async (t) => {
  const site = await siteWithGroups(t);
  await site.post("open", "Public", {}, site.ann);
  await site.post("open", "Public reply", { replyTo: NOTE }, site.ann);
  await site.undo(await site.do("note move", { id: NOTE, to: "staff/a" }));
  assert.deepEqual(await site.textsOn("open"), ["Public", "Public reply"]);
});

test("that undo leaves out a reply that was written in the group", async (t) => {
  const site = await siteWithGroups(t);
  await site.post("open", "Public", {}, site.ann);
  const move = await site.do("note move", { id: NOTE, to: "staff/a" });
  await site.post("staff/a", "Secret reply", { replyTo: NOTE }, site.mia);
  const { heldAsPrivate } = await site.undo(move);
  assert.deepEqual(heldAsPrivate, [REPLY]);
  assert.deepEqual(await site.textsOn("open"), ["Public"]);
});

test("a reply that is written under a linked note on a private page stays on that page", async (t) => {
  const site = await siteWithGroups(t);
  await site.post("open", "Public", {}, site.mia);
  await site.do("link add", { from: "1", kind: "on-page", to: "staff/a" }, site.mia);
  await site.post("staff/a", "Secret reply", { replyTo: NOTE }, site.mia);
  assert.deepEqual(await site.textsOn("open"), ["Public"]);

  const { app } = await appWithRoutes(t, site);
  const { headers } = await headersFor(site, "token", site.mia);
  const { notes } = (await app.inject({ url: "/api/v1/notes?page=staff/a", headers })).json();
  assert.deepEqual(
    notes.map(({ text }) => text),
    ["Public", "Secret reply"],
  );
});

test("an export keeps the mark of having been private", async (t) => {
  const [site, copy] = [await siteWithPrivateThread(t), await newSite(t)];
  await site.do("note hold", { id: NOTE });
  await giveUpClaim(site);
  writeFiles(copy.folder, { in: [...exportLines(site.db, { format: "jsonl" })].join("") });
  await copy.import("in");
  const { status, holds } = await copy.do("note show", { id: NOTE });
  assert.deepEqual({ status, holds: holds.sort() }, heldFor("moderator", "private"));
});

async function siteWithMirror(t) {
  const site = await siteWithGroups(t, { origins: [MIRROR] });
  const { app } = await appWithRoutes(t, site);
  const as = async (kind) => {
    const { headers } = await headersFor(site, kind, site.mia);
    const send = (url, payload, type) =>
      app.inject({ method: "POST", url, payload, headers: { ...headers, ...type } });
    const bytes = { "content-type": "application/octet-stream" };
    return {
      upload: async () => (await send("/api/v1/files?name=x", await picture(), bytes)).json().file,
      post: (page, file) =>
        send("/api/v1/notes", {
          page,
          text: `On ${page}`,
          attachments: [{ file, alt: "A chart" }],
        }),
    };
  };
  return { inPerson: await as("token"), mirror: await as("mirror") };
}

test("a mirror cannot attach a picture that its user has only in private", async (t) => {
  const { inPerson, mirror } = await siteWithMirror(t);
  const file = await inPerson.upload();
  assert.equal((await inPerson.post("staff/a", file)).statusCode, 201);
  assert.equal((await mirror.post("open", file)).statusCode, 404);
});

test("a mirror can attach its own upload, and a picture that is public already", async (t) => {
  const { inPerson, mirror } = await siteWithMirror(t);
  assert.equal((await mirror.post("a", await mirror.upload())).statusCode, 201);
  const file = await inPerson.upload();
  await inPerson.post("b", file);
  assert.equal((await mirror.post("c", file)).statusCode, 201);
});

test("an approval that was given before a note left its private page is refused", async (t) => {
  const site = await siteWithPrivateThread(t);
  await site.do("note hold", { id: NOTE });
  const seen = site.revision();
  await giveUpClaim(site);
  await refuses(site.do("note approve", { id: NOTE, seen }), "conflict", /left its private page/);
});

test("a swept note cannot be published by undoing only its hold", async (t) => {
  const site = await siteWithPrivateThread(t);
  const { action } = await giveUpClaim(site);
  const undoing = site.do("undo", { action, note: [NOTE], yes: true });
  await refuses(undoing, "conflict", /Undo all of it, or approve the note/);
});

test("a member's note on the private old key of a page that is now public waits", async (t) => {
  const site = await siteWithPrivateThread(t);
  await site.do("page move", { from: "staff/a", to: "open" });
  const id = await site.post("staff/a", "Meant for staff", {}, site.mia);
  assert.deepEqual(await site.stateOf(id), heldFor("review", "private"));
  assert.deepEqual(await site.stateOf(await site.post("staff/a", "Hi", {}, site.ann)), VISIBLE);
});

test("a revert to a version that only the group has read waits", async (t) => {
  const site = await siteWithPrivateThread(t);
  await site.do("note edit", { id: NOTE, text: "Cleaned" }, site.mia);
  await site.do("note move", { id: NOTE, to: "open" });
  const { heldAsPrivate } = await site.do("note revert", { id: NOTE, version: 1 });
  assert.deepEqual(heldAsPrivate, [NOTE]);
});

test("a revert to the version that was made public does not", async (t) => {
  const site = await siteWithPrivateThread(t);
  await site.do("note move", { id: NOTE, to: "open" });
  await site.do("note edit", { id: NOTE, text: "Later" }, site.mia);
  assert.equal((await site.do("note revert", { id: NOTE, version: 1 })).status, "visible");
});

test("a pattern in one group's claim does not name the pages of another", async (t) => {
  const site = await siteWithPrivateThread(t);
  await site.do("group add", { name: "hr", pages: ["staff/hr/*"], private: true });
  const id = await site.post("staff/hr/pay", "Secret of HR");
  const { heldAsPrivate } = await site.do("page move", { from: "staff/*", to: "open/*" });
  assert.deepEqual(heldAsPrivate, [id]);
});

test("a reply on one private page is not published by moving another", async (t) => {
  const site = await siteWithGroups(t);
  await site.post("staff/a", "To be public", {}, site.mia);
  await site.do("link add", { from: "1", kind: "on-page", to: "staff/b" }, site.mia);
  await site.post("staff/b", "Secret reply", { replyTo: NOTE }, site.mia);
  await site.do("page move", { from: "staff/a", to: "open" });
  assert.deepEqual(await site.textsOn("open"), ["To be public"]);
});

test("a reason about a page that a group has given up does not go public with the group", async (t) => {
  const site = await siteWithPrivateThread(t);
  const opinion = { target: "page:staff/a", kind: "down", points: 1, reason: "Secret" };
  await site.do("award", opinion, site.mia);
  await site.do("group set", { group: "staff", private: false, pages: ["hr/*"] });
  const { opinions } = await site.do("points", opinion, site.ann);
  assert.equal(opinions[0].reason, null);
});

test("a page without public notes does not tell where it has moved", async (t) => {
  const site = await siteWithPrivateThread(t);
  await site.do("page move", { from: "staff/a", to: "staff/secret-plan" });
  await giveUpClaim(site);
  assert.equal((await site.page("staff/a")).movedTo, undefined);
});

test("an import says which private notes it has sent to the queue", async (t) => {
  const [site, copy] = [await siteWithPrivateThread(t), await newSite(t)];
  writeFiles(copy.folder, { in: [...exportLines(site.db, { format: "jsonl" })].join("") });
  assert.deepEqual((await copy.import("in")).heldAsPrivate, [NOTE, REPLY]);
});
