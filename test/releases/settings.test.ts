import { test } from "node:test";
import { settingsSchema } from "../../src/instance/settings.ts";
import { differences } from "./session/compare.ts";
import { assertNothingLost, RELEASES } from "./support/stored.ts";
import { readDefaults, refusalsOf } from "./surface/settings.ts";

for (const release of RELEASES) {
  const settings = release.lines("settings");

  test(`every setting of ${release.name} has the default that it had`, async () => {
    // `init` chooses a folder for a new site. A config that names none, as a released one, keeps its default.
    const defaults = { ...(await readDefaults()), backup_dir: settingsSchema.parse({}).backup_dir };
    assertNothingLost(
      settings.flatMap((each) => differences(each.default, defaults[each.name], each.name)),
    );
  });

  test(`every setting of ${release.name} takes the values that it took`, async () => {
    assertNothingLost(await refusalsOf(settings));
  });
}
