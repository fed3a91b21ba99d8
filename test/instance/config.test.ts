import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { readConfig } from "../../src/instance/config.ts";
import { Master } from "../../src/master.ts";
import { pause } from "../../src/system/pause.ts";
import { manifestOf } from "../support/bundle.ts";
import { ADMIN, newSite, refuses, scratch } from "../support/master.ts";

function configFrom(t, content) {
  const path = join(scratch(t), "config.toml");
  writeFileSync(path, content);
  return readConfig(path);
}

test("a new config names every setting, and its comments hold the true defaults", async (t) => {
  const { master } = await newSite(t, { url: "https://a.example/notes/" });
  const text = readFileSync(master.layout.config, "utf8");
  for (const name of Object.keys(master.config()))
    assert.match(text, RegExp(`^(# )?${name} =`, "m"));
  assert.equal(master.config().url, "https://a.example/notes");
  assert.deepEqual(configFrom(t, text.replace(/^# (?=\w+ = )/gm, "")), master.config());
  for (const [, name, example] of text.matchAll(/^# For example: (?=.*\n# (\w+) = )(.*)/gm)) {
    assert.notDeepEqual(configFrom(t, `${name} = ${example}`)[name], master.config()[name]);
  }
});

test("a new config has headed sections, with what every site needs on top", async (t) => {
  const text = readFileSync((await newSite(t)).master.layout.config, "utf8");
  const [, first, ...others] = text.split(/^# -+\n# .+\n# -+$/m);
  const namesIn = (section) => section.match(/(?<=^(# )?)\w+(?= = )/gm) ?? [];
  assert.deepEqual(namesIn(first), ["url", "site", "title", "trust_proxy", "smtp_url"]);
  assert.ok(others.length > 1 && others.every((section) => namesIn(section).length > 0));
});

for (const [content, message] of [
  ['srot = "rating"', /no setting srot\. Did you mean sort\?$/],
  ["Trust-Proxy = []", /Did you mean trust_proxy\?/],
  ['smtp = ""', /Did you mean smtp_url\?/],
  ["colour = 1", /no setting colour\. A new master's config.toml lists them all\.$/],
  [
    "[[rewrites]]\nfrom = 'a'\nto = 'b'\nsort = 'rating'",
    /sort stands under the heading of rewrites/,
  ],
  ["[[webhooks]]\nurl = 'http://a.example'\nsecrett = 'x'", /webhooks has no field secrett/],
  [" \n", /config.toml is empty/],
  ["# The settings of this mirror", /config.toml is empty, or was cut short/],
  ['sort = "best"', /sort cannot be "best"\. It must be "wilson" or "rating"/],
  ['origins = ["https://a.example/docs"]', /origins cannot hold "https:\/\/a.example\/docs"/],
  ['trust_proxy = ["10.0.0.0/99"]', /trust_proxy cannot hold/],
  ['trust_proxy = ["192.168.1"]', /trust_proxy cannot hold "192.168.1"/],
  ["rewrites = [{ from = '(', to = '' }]", /rewrites cannot hold .*REGULAR EXPRESSION/],
  ["\n\nurl = nowhere", /line 3/],
]) {
  test(`the config ${content.trim()} is refused with its cause`, (t) =>
    refuses(() => configFrom(t, content), "invalid_config", message));
}

test("a config reads the same however an editor saved it", (t) => {
  const text = 'title = "Café"\r\n';
  for (const bytes of [
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text, "latin1"),
  ]) {
    assert.equal(configFrom(t, bytes).title, "Café");
  }
});

test("an open master follows its config, and keeps the last good one", async (t) => {
  const site = await newSite(t);
  for (const sort of ["rating", "nonsense", undefined]) {
    if (sort) site.configure({ sort });
    await pause(1);
    assert.equal(site.master.config().sort, "rating");
  }
  assert.equal(site.warnings.length, 1);
});

test("a language tag means the same in any case", (t) => {
  const tags = ["EN", "pt_br", "ZH-hant-tw", "es-419"];
  assert.deepEqual(
    tags.map((tag) => configFrom(t, `language = "${tag}"`).language),
    ["en", "pt-BR", "zh-Hant-TW", "es-419"],
  );
});

test("a config that has lost its url does not send the mirrors' readers to localhost", async (t) => {
  const url = "https://notes.example.org";
  const site = await newSite(t, { url });
  await site.publish();
  for (const remains of ["", "# The settings of this mirror", 'title = "Docs"']) {
    writeFileSync(site.master.layout.config, remains);
    await pause(1);
    assert.equal(site.master.config().url, url);
    assert.match(site.warnings.pop(), /url = "https:\/\/notes.example.org"/);
    await refuses(async () => {
      const fromCron = Master.open(site.dir);
      await fromCron.publish(ADMIN).finally(() => fromCron.close());
    }, "invalid_config");
  }
  assert.equal(manifestOf(site.bundle).master, url);

  site.configure({ url: "http://localhost:8080" });
  await site.publish();
  assert.equal(manifestOf(site.bundle).master, "http://localhost:8080");
});

test("init refuses a folder that has a master", async (t) => {
  const { dir } = await newSite(t);
  await refuses(Master.create(dir, {}), "conflict");
});

test("init writes nothing for a bad setting", async (t) => {
  const folder = scratch(t);
  await refuses(Master.create(join(folder, "other"), { url: "nope" }), "invalid_config");
  assert.equal(existsSync(join(folder, "other")), false);
});

test("keys and the database are readable by their owner alone", async (t) => {
  const { dir } = await newSite(t);
  for (const name of ["keys/signing.pem", "keys/secret", "ledger.db", "ledger.db-wal"]) {
    assert.equal(statSync(join(dir, name)).mode & 0o077, 0, name);
  }
});

test("a missing database is not silently replaced by an empty one", async (t) => {
  const { dir, master } = await newSite(t);
  rmSync(master.layout.database);
  await refuses(() => Master.open(dir), "damaged", /ledger\.db is missing/);
});
