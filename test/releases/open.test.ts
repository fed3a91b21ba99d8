import assert from "node:assert/strict";
import { readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { unpackBackup } from "../../src/instance/backup.ts";
import { layoutOf } from "../../src/instance/layout.ts";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { Master } from "../../src/master.ts";
import { pull } from "../../src/mirror/pull.ts";
import { searchNotes } from "../../src/moderation/search.ts";
import { countNotes } from "../../src/notes/note.ts";
import { postNote } from "../../src/notes/post.ts";
import { showPoints } from "../../src/reputation/views.ts";
import { git, mirroredPage } from "../support/bundle.ts";
import { ADMIN, cleanUp, newSite, scratch, writeFiles } from "../support/master.ts";

const RELEASES = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));
const kept = ({ notes }) =>
  notes.map(({ id, replyTo, author, text, up, editedAt }) => ({
    id,
    replyTo,
    author,
    text,
    up,
    editedAt,
  }));

test("there is a release to be held to", () => assert.ok(RELEASES.length > 0));

for (const release of RELEASES) {
  const stored = (name) => join(import.meta.dirname, release, name);

  test(`the database, config, backup, bundle and export of ${release} open whole`, async (t) => {
    const folder = scratch(t);
    const [dir, dest, old] = ["master", "mirror", "old.git"].map((name) => join(folder, name));
    git(folder, "clone", "--bare", stored("published.bundle"), old);
    await pull({ source: old, dest });
    const before = ["guide", "old", "new"].map((page) => kept(mirroredPage(dest, page)));
    assert.deepEqual(
      before[0].map(({ text }) => text),
      ["A **better** tip", "A reply"],
    );

    // Laid out as it was, and not through `restore`, which would mend what a migration gets wrong.
    writeFiles(folder, { backup: gunzipSync(readFileSync(stored("backup.gz"))) });
    await unpackBackup(join(folder, "backup"), layoutOf(dir));
    renameSync(old, layoutOf(dir).bundle);
    const master = Master.open(dir);
    cleanUp(t, () => master.close());
    assert.deepEqual((await verifyLedger(master.ledger)).problems, []);
    assert.deepEqual(
      [master.config().title, countNotes(master.ledger.db)],
      ["Kept", { visible: 4, pending: 0, removed: 2 }],
    );
    assert.equal(showPoints(master.reading(ADMIN), { target: "ada" }).up, 1.94);
    assert.deepEqual(
      searchNotes(master.reading(ADMIN), { text: "better" }).notes.map(({ id }) => id),
      [8],
    );

    await master.run(ADMIN, (context) => postNote(context, { page: "later", text: "New" }));
    await master.publish(ADMIN);
    await pull({ source: master.layout.bundle, dest });
    assert.deepEqual(
      ["guide", "old", "new"].map((page) => kept(mirroredPage(dest, page))),
      before,
    );
    assert.equal(
      readFileSync(join(dest, mirroredPage(dest, "guide").notes[0].attachments[0].file), "utf8"),
      "Some bytes",
    );

    const copy = await newSite(t);
    await copy.import(stored("export.jsonl"));
    assert.deepEqual(kept(await copy.page("guide")), before[0]);
  });
}
