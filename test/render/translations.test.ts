import assert from "node:assert/strict";
import { test } from "node:test";
import { builtInTemplates } from "../../src/render/template-files.ts";
import { themeSources } from "../../src/render/translations.ts";

const slotsOf = (language) =>
  Object.entries(JSON.parse(builtInTemplates().get(`translations/${language}.json`))).map(
    ([key, phrase]) => [key, [...new Set(JSON.stringify(phrase).match(/\{\w+\}/g))].sort()],
  );

for (const language of ["de", "zh"]) {
  test(`${language} has every phrase of English, with the same slots`, () => {
    assert.deepEqual(slotsOf(language), slotsOf("en"));
  });
}

test("an instance's phrases lie over its language's, and those over English", () => {
  const own = new Map([["translations/de-AT.json", '{"note.flag": "Anzeigen"}']]);
  const { phrases } = themeSources("de-AT", own);
  assert.equal(phrases["note.flag"], "Anzeigen");
  assert.equal(phrases["note.reply"], "Antworten");
});

test("a language without phrases is refused with those that have them", () => {
  assert.throws(() => themeSources("fr", new Map()), /Choose de, en, zh/);
});
