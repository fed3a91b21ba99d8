import assert from "node:assert/strict";
import { test } from "node:test";
import { docusaurus, starlight, vitepress } from "../../src/plugins/all.ts";
import { checkOptions } from "../../src/plugins/options.ts";

const master = "https://notes.example.org";

test("the master's URL is enough", () => {
  const { scriptUrl, source, search } = checkOptions({ master: `${master}/sub/` });
  assert.equal(scriptUrl, `${master}/sub/bundle/embed.js`);
  assert.equal(source, `${master}/sub/bundle.git`);
  assert.equal(search, false);
});

test("readers can be sent to a mirror", () => {
  assert.equal(checkOptions({ master, bundle: "/notes" }).scriptUrl, "/notes/embed.js");
});

test("Read the Docs gives the version, except in a pull request's preview", (t) => {
  const before = process.env;
  t.after(() => {
    process.env = before;
  });
  process.env = { READTHEDOCS_VERSION: "stable" };
  assert.equal(checkOptions({ master }).version, "stable");
  assert.equal(checkOptions({ master, version: "2.1" }).version, "2.1");
  process.env = { READTHEDOCS_VERSION: "412", READTHEDOCS_VERSION_TYPE: "external" };
  assert.equal(checkOptions({ master }).version, undefined);
});

const WRONG = [
  [undefined, /master: give its URL/],
  [master, /Give names with their values/],
  [{ master: "notes.example.org" }, /master: give its URL/],
  [{ master, bundle: "notes" }, /bundle: give a URL, or a path/],
  [{ master, key: "secret" }, /key: a key is "ed25519:"/],
  [{ master, search: true }, /search: .* give the master's key too/],
  [{ master, search: "yes" }, /search: give true or false/],
  [{ master, version: 2 }, /version: give a text/],
  [{ master, serach: true }, /serach: there is no such option, only master, bundle/],
];
for (const [given, message] of WRONG) {
  test(`${JSON.stringify(given)} is refused with the remedy`, () => {
    assert.throws(() => checkOptions(given), { code: "invalid_config", message });
  });
}

test("each plugin refuses wrong options as soon as it is called", () => {
  const inDocusaurus = (options) => docusaurus({}, { ...options, id: "default" });
  for (const plugin of [inDocusaurus, starlight, vitepress]) {
    plugin({ master });
    assert.throws(() => plugin({}), /The options of mirrornotes are wrong/);
  }
});
