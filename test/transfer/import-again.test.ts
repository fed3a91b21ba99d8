import assert from "node:assert/strict";
import { test } from "node:test";
import { countNotes } from "../../src/notes/note.ts";
import { newSite, writeFiles } from "../support/master.ts";
import { jsonLines, sample } from "./reading.ts";

const AS_BEFORE = /imported as plain CSV or JSON before: (\d+)/;
const twinsIn = ({ notices }) => Number(notices.join().match(AS_BEFORE)?.[1] ?? 0);

test("a system's file that came as plain CSV or JSON before adds nothing, and the report says so", async (t) => {
  const cases = [
    ["valine.jsonl", "jsonl", 2],
    ["artalk.artrans", "jsonl", 3],
    ["cusdis.csv", "csv", 1],
  ];
  for (const [name, format, count] of cases) {
    await t.test(name, async (t) => {
      const site = await newSite(t);
      writeFiles(site.folder, { in: sample(name) });
      const { action } = await site.import("in", { format });
      const again = await site.import("in");
      assert.deepEqual([again.imported, twinsIn(again)], [0, count]);

      await site.do("undo", { action, yes: true });
      const mended = await site.import("in");
      assert.deepEqual([mended.imported, twinsIn(mended)], [count, 0]);
    });
  }
});

test("a note that came without its id and date stays erased when its system's reader finds them", async (t) => {
  const site = await newSite(t);
  const bare = ["Which port?", "Port 80."].map((text) => ({ url: "/guide", text }));
  writeFiles(site.folder, { bare: jsonLines(...bare), whole: sample("commento.json") });
  await site.import("bare");
  await site.do("note erase", { id: 1, yes: true });
  assert.equal((await site.import("whole")).imported, 0);
  assert.deepEqual(countNotes(site.db), { visible: 1, pending: 0, removed: 1 });
});
