import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { replay, withoutParts } from "./session/play.ts";
import { assertNothingLost, RELEASES } from "./support/stored.ts";

for (const release of RELEASES) {
  for (const file of readdirSync(join(release.folder, "sessions"))) {
    test(`each step of ${release.name}/sessions/${file} gets the answer that it got`, async () => {
      const steps = release.lines(`sessions/${basename(file, ".jsonl")}`);
      assertNothingLost(await replay(withoutParts(steps)));
    });
  }
}
