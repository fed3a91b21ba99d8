import assert from "node:assert/strict";
import { test } from "node:test";
import { Database } from "../../src/ledger/database.ts";
import { Master } from "../../src/master.ts";
import { countNotes } from "../../src/notes/note.ts";
import { postNote } from "../../src/notes/post.ts";
import { ADMIN, cleanUp, newSite, reader } from "../support/master.ts";

test("SQLite itself refuses to change, replace or delete an event", async (t) => {
  const { db } = await newSite(t);
  for (const sql of [
    "UPDATE events SET at = 0",
    "DELETE FROM events",
    "INSERT OR REPLACE INTO events SELECT * FROM events",
  ]) {
    assert.throws(() => db.run(sql), /write-once/);
  }
});

test("writes are synced to disk through the write-ahead log", async (t) => {
  const { db } = await newSite(t);
  assert.equal(db.value("PRAGMA journal_mode"), "wal");
  assert.equal(db.value("PRAGMA synchronous"), 2);
});

test("no event holds a text, a name, an email address or a network address", async (t) => {
  const site = await newSite(t);
  const author = { name: "marker-name", email: "marker@example.org" };
  const id = await site.post("a", "marker-text", author, reader("192.0.2.77"));
  await site.vote(id, "up", reader("192.0.2.78"));
  assert.doesNotMatch(JSON.stringify(site.db.all("SELECT * FROM events")), /marker|192\.0\.2/);
});

test("writes that arrive together share a commit, and fail one by one", async (t) => {
  const site = await newSite(t);
  const steps = [];
  site.master.ledger.revisions.listen((next, previous, delta) => {
    const events = [...delta.events()].map(
      ({ type, data }) => `${type} on ${JSON.parse(data).page}`,
    );
    steps.push({ from: previous.number, to: next.number, events });
  });
  const post = (page) => site.post(page, "A note", {}, reader());
  const halfDone = (context) => {
    postNote(context, { page: "lost", text: "x" });
    throw new Error("midway");
  };
  const outcomes = await Promise.allSettled([post("a"), site.run(halfDone), post("b")]);
  assert.deepEqual(
    outcomes.map(({ status }) => status),
    ["fulfilled", "rejected", "fulfilled"],
  );
  assert.deepEqual(steps, [{ from: 1, to: 3, events: ["note.posted on a", "note.posted on b"] }]);
});

test("a write that goes alone has a commit of its own, in its turn", async (t) => {
  const site = await newSite(t);
  const steps = [];
  site.master.ledger.revisions.listen((next, previous) =>
    steps.push(next.number - previous.number),
  );
  const post = (text, options) =>
    site.master.run(reader(), (context) => postNote(context, { page: "a", text }), options);
  const posted = await Promise.all([post("1"), post("2"), post("3", { alone: true }), post("4")]);
  assert.deepEqual(
    posted.map(({ id }) => id),
    [1, 2, 3, 4],
  );
  assert.deepEqual(steps, [2, 1, 1]);
});

test("a write that fails by itself, half done, leaves nothing behind", async (t) => {
  const site = await newSite(t);
  const attempt = site.master.run(ADMIN, (context) => {
    postNote(context, { page: "a", text: "Half" });
    throw new Error("too late");
  });
  await assert.rejects(attempt, /too late/);
  assert.equal(site.db.value("SELECT count(*) FROM notes"), 0);
});

test("a preview gives the real result and leaves nothing behind", async (t) => {
  const site = await newSite(t);
  const post = (context) => postNote(context, { page: "a", text: "x" });
  const preview = await site.master.run(ADMIN, post, { preview: true });
  assert.equal(site.revision(), 1);
  assert.deepEqual(await site.run(post), preview);
});

test("a snapshot stays at its revision while writes go on", async (t) => {
  const site = await newSite(t);
  await site.post("a");
  await site.master.ledger.withSnapshot(async ({ db }) => {
    await site.post("a");
    assert.equal(countNotes(db).visible, 1);
    assert.equal(countNotes(site.db).visible, 2);
  });
});

test("a write waits for another connection's lock, and that one's writes are noticed", async (t) => {
  const site = await newSite(t);
  const holder = new Database(site.db.path);
  holder.run("BEGIN IMMEDIATE");
  const waiting = site.post("a");
  setTimeout(() => holder.close(), 30);
  assert.equal(await waiting, 1);

  const other = Master.open(site.dir);
  cleanUp(t, () => other.close());
  await other.run(reader(), (context) => postNote(context, { page: "b", text: "x" }));
  const pages = [];
  site.master.ledger.revisions.listen((_next, _previous, delta) => {
    for (const { data } of delta.events()) pages.push(JSON.parse(data).page);
  });
  site.master.ledger.refresh();
  assert.deepEqual(pages, ["b"]);
});

test("what a command remembers is read again after any write or rollback", async (t) => {
  const site = await newSite(t);
  const id = await site.post("a", "A note", {}, reader());
  let reads = 0;
  const upOf = (db) =>
    db.remembered("up", () => {
      reads += 1;
      return db.value("SELECT up FROM notes WHERE id = ?", id);
    });
  const writes = [
    (db) => db.run("UPDATE notes SET up = up + 1"),
    (db) => db.value("UPDATE notes SET up = up + 1 RETURNING up"),
    (db) => db.all("UPDATE notes SET up = up + 1 RETURNING up"),
    (db) => db.exec("UPDATE notes SET up = up + 1"),
  ];
  await site.run(({ db }) => {
    assert.deepEqual([upOf(db), upOf(db), reads], [0, 0, 1]);
    db.atomically(
      () => {
        const seen = writes.map((write) => {
          write(db);
          return upOf(db);
        });
        assert.deepEqual(seen, [1, 2, 3, 4]);
      },
      { keep: false },
    );
    assert.equal(upOf(db), 0);
  });

  const other = new Database(site.db.path);
  other.run("UPDATE notes SET up = 9");
  other.close();
  assert.deepEqual([upOf(site.db), site.db.inOneRead(() => upOf(site.db))], [9, 9]);
});
