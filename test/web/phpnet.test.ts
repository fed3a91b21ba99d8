import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { MINUTE } from "../../src/system/time.ts";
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
    assert.equal(await post(), 404);
  });

  await t.test("only a listed mirror may use it, and not through an unknown proxy", async () => {
    site.configure({ phpnet: true });
    assert.equal(await post(), 403);
    site.configure({ phpnet_mirrors: ["127.0.0.1"] });
    assert.equal(await post({}, { "x-forwarded-for": "198.51.100.1" }), 403);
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
});
