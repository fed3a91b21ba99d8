import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pageKey } from "../../src/bundle/page-key.ts";
import { parseSettings } from "../../src/instance/config.ts";
import { pageUrl } from "../../src/instance/urls.ts";
import { setEnv } from "../support/environment.ts";
import { eventually, scratch } from "../support/master.ts";
import { cli, start } from "../support/process.ts";

for (const [site, path, key, link] of [
  ["https://user.github.io/project/", "/project/guide/", "guide", "/project/guide"],
  ["https://user.github.io/project", "/project", "index", "/project/"],
  [
    "https://user.github.io/project/index.html?x#y",
    "/project/project/a.html",
    "project/a",
    "/project/project/a",
  ],
  ["https://user.github.io/project/", "/project-two/a", "project-two/a", "/project/project-two/a"],
  ["https://docs.example/c++ (é)/", "/c++%20(%C3%A9)/a", "a", "/c++%20(%C3%A9)/a"],
  ["https://docs.example/#/", "/a", "a", "/#/a"],
]) {
  test(`on the site ${site}, ${path} has the key ${key}`, () => {
    const config = parseSettings({ site }, "test");
    assert.deepEqual(config.origins, [new URL(site).origin]);
    assert.equal(pageKey(path, config.rewrites), key);
    assert.equal(pageUrl(config, "", key), link);
  });
}

test("a site's own rewrites see a path without its base", () => {
  const settings = { site: "https://a.example/docs/", rewrites: [{ from: "^/v\\d/", to: "/" }] };
  assert.equal(pageKey("/docs/v2/guide", parseSettings(settings, "test").rewrites), "guide");
});

test("init --site prints the tag, and its master takes index.php for the folder", async (t) => {
  const dir = ["--json", "--dir", join(scratch(t), "master")];
  const urls = ["--site", "https://user.github.io/project/", "--url", "https://notes.example.org"];
  assert.equal(
    (await cli(t, [...dir, "init", ...urls])).json.snippet,
    '<script src="https://notes.example.org/bundle/embed.js" data-mirrornotes defer></script>',
  );
  await cli(t, [...dir, "note", "add", "/project/guide/index.php", "--text", "A note"]);
  assert.equal((await cli(t, [...dir, "search"])).json.notes[0].page, "guide");
});

test("a config of release 0.1.0 keeps the key of index.php", () => {
  assert.equal(pageKey("/guide/index.php", parseSettings({}, "test").rewrites), "guide/index");
});

test("variables outrank the file, and a wrong one is named", (t) => {
  const secret = join(scratch(t), "smtp");
  writeFileSync(secret, "smtps://user:pw@mail.example\n");
  setEnv(t, {
    MIRRORNOTES_TITLE: "1984",
    MIRRORNOTES_ORIGINS: "https://a.example, https://b.example",
    MIRRORNOTES_HUMAN_CHECK: "false",
    MIRRORNOTES_LANGUAGES: '[{ pages = "de/*", language = "de" }]',
    MIRRORNOTES_SMTP_URL_FILE: secret,
    MIRRORNOTES_SORT: "",
    MIRRORNOTES_PORT: "tcp://10.0.0.1:8080",
  });
  const { title, origins, human_check, languages, smtp_url, sort } = parseSettings(
    { title: "Docs", sort: "rating" },
    "test",
  );
  assert.deepEqual(
    [title, origins, human_check, languages, smtp_url, sort],
    [
      "1984",
      ["https://a.example", "https://b.example"],
      false,
      [{ language: "de", pages: "de/*" }],
      "smtps://user:pw@mail.example",
      "rating",
    ],
  );
  setEnv(t, { MIRRORNOTES_BACKUP_KEEP: "many" });
  assert.throws(
    () => parseSettings({}, "test"),
    /MIRRORNOTES_BACKUP_KEEP: backup_keep cannot be "many"/,
  );
});

test("serve --init makes a master from the environment, and writes no secret to its file", async (t) => {
  const dir = join(scratch(t), "master");
  const env = {
    MIRRORNOTES_URL: "https://notes.example",
    MIRRORNOTES_SMTP_URL: "smtp://u:hunter2@127.0.0.1:9",
  };
  const keys = [];
  for (const _ of ["first start", "second start"]) {
    const server = start(t, "cli", ["--json", "--dir", dir, "serve", "--init", "--port", "0"], env);
    const { address } = await eventually(() => JSON.parse(server.stdout));
    const { master, publicKey } = await (await fetch(`${address}/bundle/manifest.json`)).json();
    assert.equal(master, "https://notes.example");
    keys.push(publicKey);
    server.kill("SIGTERM");
    await server.ended;
  }
  assert.equal(keys[0], keys[1]);
  assert.doesNotMatch(readFileSync(join(dir, "config.toml"), "utf8"), /hunter2/);
});
