import assert from "node:assert/strict";
import { cpSync, existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { backUp } from "../../src/instance/backup.ts";
import { Master } from "../../src/master.ts";
import { pull } from "../../src/mirror/pull.ts";
import { mirrorLayout } from "../../src/mirror/state.ts";
import { OPERATIONS } from "../../src/operations/all.ts";
import { restore } from "../../src/restore.ts";
import { DAY, MINUTE } from "../../src/system/time.ts";
import { contentsOf, mirroredPage } from "../support/bundle.ts";
import { ADMIN, cleanUp, newSite } from "../support/master.ts";

test("a pull from a master that was restored from an older backup", async (t) => {
  const site = await newSite(t, {}, { now: Date.now() });
  const clock = () => site.clock.now;
  const backup = join(site.folder, "backup");
  const erasable = await site.post("a", "Before");
  await backUp(site.master, backup);
  await site.post("b", "After");
  await site.post("b", "Later still");
  await site.publish();
  const [whole, partial] = ["whole", "partial"].map((name) => join(site.folder, name));
  const { revision } = await pull({ source: site.bundle, dest: join(whole, "www") });
  await pull({ source: site.bundle, dest: join(partial, "www"), only: ["script"] });
  const newer = contentsOf(join(whole, "www"));
  site.master.close();
  await restore(backup, site.dir);
  site.clock.now += MINUTE;
  const master = await Master.open(site.dir, { clock, warn() {} });
  cleanUp(t, () => master.close());
  await master.publish(ADMIN);

  function copyOf(mirror, name) {
    cpSync(mirror, join(site.folder, name), { recursive: true });
    const dest = join(site.folder, name, "www");
    const warnings = [];
    const job = { source: site.bundle, dest, clock, warn: (message) => warnings.push(message) };
    return { dest, warnings, pull: (options) => pull({ ...job, ...options }) };
  }
  const [mirror, late] = [copyOf(partial, "mirror"), copyOf(whole, "late")];

  await t.test("as a dry run, names the served folder for the rescue", async () => {
    const { fellFrom, kept } = await mirror.pull({ preview: true });
    assert.deepEqual([fellFrom, kept], [revision, []]);
    assert.ok(mirror.warnings.pop().includes(`copy ${mirror.dest} `));
  });

  await t.test("keeps all of the newer bundle, though the mirror served a part", async () => {
    const [{ folder }] = (await mirror.pull()).kept;
    assert.deepEqual(contentsOf(folder), newer);
    assert.match(mirror.warnings.pop(), /gone back.*restore FILE --rescue FOLDER/);
  });

  await t.test("keeps it for 30 days, also if the source is gone by then", async () => {
    const { pull, dest } = copyOf(dirname(mirror.dest), "expiring");
    const { kept, fellFrom } = await pull({ clock: () => clock() + 29 * DAY });
    assert.deepEqual([kept.length, fellFrom], [1, null]);
    await assert.rejects(pull({ source: join(dest, "gone"), clock: () => clock() + 30 * DAY }));
    assert.equal(existsSync(kept[0].folder), false);
  });

  await t.test("keeps the served files if git's data is lost", async () => {
    const { pull, dest } = copyOf(whole, "forgetful");
    rmSync(dirname(mirrorLayout(dest).state), { recursive: true });
    assert.deepEqual(contentsOf((await pull()).kept[0].folder), newer);
  });

  await t.test("keeps nothing if it is stateless, and says so", async () => {
    const { pull, dest, warnings } = copyOf(whole, "stateless");
    assert.deepEqual((await pull({ stateless: true })).kept, []);
    assert.match(warnings.join(), /gone back.*keeps no copy/);
    assert.equal(mirroredPage(dest, "a").count, 1);
  });

  site.clock.now += MINUTE;
  const erase = OPERATIONS.find(({ name }) => name === "note erase");
  await erase.perform(master, ADMIN, { id: erasable, yes: true }, {});
  await master.publish(ADMIN);

  await t.test("keeps nothing once a note has been erased", async () => {
    for (const { pull, dest } of [mirror, late]) {
      assert.deepEqual((await pull()).kept, []);
      assert.deepEqual(contentsOf(mirrorLayout(dest).replaced), {});
    }
    assert.match(late.warnings.join(), /erased a note since/);
  });
});
