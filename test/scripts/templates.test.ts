import assert from "node:assert/strict";
import { test } from "node:test";
import { templateFaults } from "../../scripts/templates/faults.ts";
import { builtInTemplates } from "../../src/render/template-files.ts";

/** Each is added to one of our templates, and the compiler reads them all at once. */
const MISTAKES = {
  "a misspelt field": ["master/message", "{{mesage}}", /'mesage' does not exist/],
  "a misspelt condition": ["master/rules", "{{#if rule}}{{/if}}", /'rule' does not exist/],
  "a field of the wrong list": ["master/groups", "{{#each groups}}{{handle}}{{/each}}", /'handle'/],
  "a field that may be missing": ["master/outcome", "{{lead}}", /undefined/],
  "a partial that lacks its field": [
    "master/notes",
    "{{> master/link-list}}",
    /'links' is missing|not assignable/,
  ],
  "a partial that does not exist": ["master/points", "{{> master/nothing}}", /master\/nothing/],
  "a phrase that does not exist": ["master/mail", '{{t "no.such"}}', /no\.such/],
  "a tag that is left open": ["master/question", "<form>", /<form> is not closed/],
  "an operation that does not exist": [
    "master/following",
    '{{#> master/do op="note pni"}}{{/master/do}}',
    /no operation "note pni"/,
  ],
  "a template without a view": ["master/new", "<p></p>", /master\/new/],
};

const files = new Map(builtInTemplates());
for (const [name, mistake] of Object.values(MISTAKES))
  files.set(`${name}.hbs`, (files.get(`${name}.hbs`) ?? "") + mistake);
files.delete("master/vote.hbs");
const faults = templateFaults(files);

for (const [what, [name, , message]] of Object.entries(MISTAKES)) {
  test(`the template check reports ${what}`, () =>
    assert.match(
      faults.filter((fault) => fault.startsWith(`templates/${name}.hbs`)).join(),
      message,
    ));
}

test("the template check reports a view without a template", () =>
  assert.match(faults.join(), /all-views\.ts: .*master\/vote/));
