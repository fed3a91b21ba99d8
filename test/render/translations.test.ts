import assert from "node:assert/strict";
import { test } from "node:test";
import { translator } from "../../src/bundle/phrases.ts";
import { builtInTemplates } from "../../src/render/template-files.ts";
import { themeSources } from "../../src/render/translations.ts";

const phrasesOf = (language) => JSON.parse(builtInTemplates().get(`translations/${language}.json`));
const slotsOf = (language, withPanel) =>
  Object.entries(phrasesOf(language))
    .filter(([key]) => withPanel || !key.startsWith("master.panel."))
    .map(([key, phrase]) => [key, [...new Set(JSON.stringify(phrase).match(/\{\w+\}/g))].sort()]);

const LANGUAGES = "ar de es fr it ja ko pl pt-BR ru tr uk zh zh-Hant".split(" ");
/** In the others, the panel is in English. */
const PANEL_LANGUAGES = ["de", "zh"];

for (const language of LANGUAGES) {
  test(`${language} has every phrase of English, with the same slots and all its own plural forms`, () => {
    assert.deepEqual(slotsOf(language, true), slotsOf("en", PANEL_LANGUAGES.includes(language)));
    const forms = new Intl.PluralRules(language).resolvedOptions().pluralCategories;
    for (const [key, phrase] of Object.entries(phrasesOf(language))) {
      if (typeof phrasesOf("en")[key] === "string") continue;
      const given = typeof phrase === "string" ? ["other"] : Object.keys(phrase);
      assert.deepEqual(given.sort(), forms.toSorted(), key);
    }
  });
}

test("a count takes the plural form of its language", () => {
  const counts = (language, ...numbers) => {
    const t = translator(language, themeSources(language, new Map()).phrases);
    return numbers.map((count) => t("section.count", { count }));
  };
  assert.deepEqual(counts("ru", 1, 2, 5, 21), [
    "1 заметка",
    "2 заметки",
    "5 заметок",
    "21 заметка",
  ]);
  assert.deepEqual(counts("fr", 0, 2), ["0 note", "2 notes"]);
});

test("a tag finds the translation of its script or its usual region", () => {
  const replyIn = (language) => themeSources(language, new Map()).phrases["note.reply"];
  assert.equal(replyIn("zh-TW"), phrasesOf("zh-Hant")["note.reply"]);
  assert.equal(replyIn("zh-CN"), phrasesOf("zh")["note.reply"]);
  assert.equal(replyIn("pt"), phrasesOf("pt-BR")["note.reply"]);
});

test("an instance's phrases lie over its language's, and those over English", () => {
  const own = new Map([["translations/de-AT.json", '{"note.flag": "Anzeigen"}']]);
  const { phrases } = themeSources("de-AT", own);
  assert.equal(phrases["note.flag"], "Anzeigen");
  assert.equal(phrases["note.reply"], "Antworten");
});

test("a language without phrases is refused with those that have them", () => {
  assert.throws(() => themeSources("fi", new Map()), /Choose ar, de, en, es/);
});
