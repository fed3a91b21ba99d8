import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { LIMITS } from "../../src/limits.ts";
import { DAY, MINUTE } from "../../src/system/time.ts";
import { parseLine } from "../../src/transfer/import/readers/phpnet.ts";
import { published, publishedPaths } from "../support/bundle.ts";
import { textOf } from "../support/markup.ts";
import { NOON, newSite } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";

const PATH = `backend/notes/${createHash("md5")
  .update("function.a")
  .digest("hex")
  .replace(/^((..).{14}).*/, "$2/$1")}`;

test("the bundle has php.net's lines, newest first, unbreakable and short enough", async (t) => {
  const site = await newSite(t, { phpnet: true });
  await site.post("function.a", "Old", { name: "a|b" });
  await site.vote(1, "up");
  site.clock.now += MINUTE;
  await site.post("function.a", "字".repeat(9000));
  await site.publish();

  const lines = published(site.bundle, PATH).split("\n");
  assert.equal(lines[1], `1|function.a|100|${NOON / 1000}|@admin (a¦b)|T2xk|1|0`);
  assert.ok(lines[0].length > 12_270 && lines[0].length + 1 < 12_288);
  assert.match(parseLine(lines[0], "").text, /^字+\n\n.*notes\?page=function\.a#note-2$/);

  for (const id of [1, 2]) await site.change("delete", id);
  await site.publish();
  assert.ok(!publishedPaths(site.bundle).includes(PATH));
});

test("php.net's mirrors post and vote for their readers", async (t) => {
  const site = await newServedSite(t, { human_check: true, notes_per_hour: 2 });
  const send = async (name, fields, headers) => {
    const response = await fetch(`${site.url}/entry/${name}.php`, {
      method: "POST",
      headers,
      body: new URLSearchParams({ sect: "function.a", ip: "192.0.2.1", ...fields }),
    });
    return response.ok ? response.text() : response.status;
  };
  const post = (more, headers) =>
    send("user-note", { user: "me@example.org", note: "a *b* c", redirip: "", ...more }, headers);

  await t.test("the route is off by default", async () => {
    assert.match(await post(), /phpnet = true/);
  });

  await t.test("only a listed mirror may use it, and not through an unknown proxy", async () => {
    site.configure({ phpnet: true });
    assert.match(await post(), /127\.0\.0\.1 is not a listed mirror/);
    site.configure({ phpnet_mirrors: ["127.0.0.1"] });
    assert.match(await post({}, { "x-forwarded-for": "198.51.100.1" }), /trust_proxy/);
  });

  await t.test("each outcome has php.net's answer", async () => {
    await site.do("policy add", { kind: "word", value: "pills", do: "reject", yes: true });
    await site.do("hammer", { handle: "192.0.2.9", yes: true });
    await site.do("group add", { name: "staff", pages: ["closed"], private: true });
    assert.equal(await post(), "");
    assert.equal(await post({ note: "pills" }), "[SPAM WORD]");
    assert.equal(await post(), "[TOO MANY NOTES]");
    assert.equal(await post({ ip: "192.0.2.9" }), "[SPAMMER] 192.0.2.9");
    assert.equal(await post({ sect: "closed", ip: "192.0.2.2" }), "[CLOSED]");
  });

  await t.test("a note is plain text, and its author's email address is cut", async () => {
    const [{ author, html }] = (await site.page("function.a")).notes;
    assert.equal(author, "me@…");
    assert.equal(textOf(html), "a *b* c");
  });

  await t.test("a field may be in Latin-1 or in UTF-8", async () => {
    const legacy = {
      method: "POST",
      headers: { "content-type": "application/x-www-form-urlencoded" },
    };
    await fetch(`${site.url}/entry/user-note.php`, {
      ...legacy,
      body: "user=J%F6rg&note=Gr%C3%BC%C3%9Fe+%3C&sect=b&ip=192.0.2.3",
    });
    assert.deepEqual(
      (await site.page("b")).notes.map(({ author, text }) => ({ author, text })),
      [{ author: "Jörg", text: "Grüße <" }],
    );
  });

  const vote = async (more) =>
    JSON.parse(await send("user-notes-vote", { noteid: 1, vote: "down", ...more }));

  await t.test("a vote is answered with the note's total", async () => {
    assert.deepEqual(await vote({ ip: "192.0.2.4" }), { status: true, votes: -1 });
    assert.deepEqual(await vote({ ip: "192.0.2.2" }), { status: true, votes: -2 });
  });

  await t.test("a wrong vote is answered with a failure", async () => {
    for (const wrong of [{ noteid: "x" }, { sect: "b" }, { vote: "sideways" }, { ip: "" }])
      assert.equal((await vote(wrong)).status, false);
  });

  await t.test("a second vote from one IP address is refused for a day, either way", async () => {
    for (const direction of ["down", "up"])
      assert.equal((await vote({ ip: "192.0.2.4", vote: direction })).status, false);
    assert.deepEqual([site.note(1).up, site.note(1).down], [0, 2]);
    site.clock.now += DAY;
    assert.deepEqual(await vote({ ip: "192.0.2.4", vote: "up" }), { status: true, votes: -1 });
  });

  await t.test("a note for a sect with .php is in the file that the mirror reads", async () => {
    assert.equal(await post({ sect: "function.a.php", note: "Extended", ip: "192.0.2.5" }), "");
    await site.publish();
    assert.equal(parseLine(published(site.bundle, PATH).split("\n")[0], "").text, "Extended");
  });

  await t.test("a vote finds its note whether sect or the page's key has .php", async () => {
    const keptWith = await site.post("old.php");
    const keptWithout = await site.post("old");
    for (const noteid of [keptWith, keptWithout]) {
      assert.equal((await vote({ noteid, sect: "old", ip: "192.0.2.6" })).status, true);
      assert.equal((await vote({ noteid, sect: "old.php", ip: "192.0.2.7" })).status, true);
    }
  });
});

test("every refusal is a 200 with a body, and is logged without the reader", async (t) => {
  const listed = { phpnet: true, phpnet_mirrors: ["127.0.0.1"] };
  const site = await newServedSite(t, listed);
  await site.post("function.a");
  const reader = { user: "zqx@example.org", note: "zqx -->", ip: "192.0.2.1" };
  const form = (more) => ({
    body: new URLSearchParams({ ...reader, sect: "function.a", noteid: 1, vote: "up", ...more }),
  });
  const typed = (type) => ({ body: "{zqx", headers: { "content-type": type } });

  async function assertRefused(request, remedy) {
    for (const name of ["user-note", "user-notes-vote"]) {
      site.warnings.length = 0;
      const response = await fetch(`${site.url}/entry/${name}.php`, { method: "POST", ...request });
      const body = await response.text();
      assert.equal(response.status, 200);
      assert.match(
        body,
        name === "user-note" ? /^[^<>]{2,}$/ : /^{"status":false,"message":".+"}$/,
      );
      assert.match(site.warnings.at(-1), remedy);
      assert.doesNotMatch(site.warnings.join(), /zqx|192\.0\.2\./);
    }
  }

  const cases = [
    ["phpnet is off", form(), /phpnet = true/, { phpnet: false }],
    ["the mirror is not listed", form(), /127\.0\.0\.1 .*phpnet_mirrors/, { phpnet_mirrors: [] }],
    ["the proxy is unknown", { headers: { "x-forwarded-for": reader.ip } }, /trust_proxy/],
    ["the body is too large", form({ note: "x".repeat(LIMITS.requestBytes) }), /1 MiB/],
    ["the type is wrong", typed("text/plain"), /urlencoded/],
    ["the body is broken", typed("application/json"), /urlencoded/],
    ["there is no body", {}, /POST/],
    ["a redirect made it a GET", { method: "GET" }, /redirect/],
    ["there is no page", form({ sect: "" }), /sect/],
    ["there is no IP address", form({ ip: "zqx" }), /ip must/],
    ["the note or its id is wrong", form({ note: "", sect: "zqx" }), /empty|pulls/],
  ];
  for (const [name, request, remedy, settings] of cases) {
    await t.test(name, () => {
      site.configure({ ...listed, ...settings });
      return assertRefused(request, remedy);
    });
  }

  await t.test("the master has a fault", () => {
    site.db.run(
      "CREATE TRIGGER fault BEFORE INSERT ON events BEGIN SELECT RAISE(ABORT, 'no'); END",
    );
    return assertRefused(form(), /fault/);
  });
});
