import { test } from "node:test";
import { replay, withoutParts } from "./session/play.ts";
import { assertNothingLost, RELEASES } from "./support/stored.ts";
import { phraseKeysOf, readTemplates, signed } from "./surface/templates.ts";

const current = readTemplates();

for (const release of RELEASES) {
  const templates = JSON.parse(release.unpacked("templates.json"));
  const steps = release.lines("sessions/pages");
  const sources = Object.values(templates).join();
  const partials = [...sources.matchAll(/\{\{> *([\w/-]+)/g)].map(([, name]) => `${name}.hbs`);
  const isPage = (name) => name.endsWith(".hbs") && !partials.includes(name);
  const only = (wanted) =>
    Object.fromEntries(Object.entries(templates).filter(([name]) => wanted(name)));

  test(`every template of ${release.name} can still be overridden`, () => {
    const lost = release.lines("templates").filter((name) => !(name in current));
    assertNothingLost(lost.map((name) => `templates/${name} is gone`));
  });

  test(`every phrase of ${release.name} can still be translated`, () => {
    const keys = phraseKeysOf(current);
    const lost = release.lines("phrases").filter((key) => !keys.includes(key));
    assertNothingLost(lost.map((key) => `the phrase ${key} is gone`));
  });

  test(`with all templates of ${release.name} as overrides, each page has what it had`, async () => {
    assertNothingLost(await replay(steps, signed(templates)));
  });

  test(`the pages of ${release.name} render with today's partials and phrases`, async () => {
    assertNothingLost(await replay(withoutParts(steps), only(isPage)));
  });

  test(`the partials and phrases of ${release.name} render in today's pages`, async () => {
    const overrides = only((name) => !isPage(name));
    assertNothingLost(await replay(withoutParts(steps), overrides));
  });
}
