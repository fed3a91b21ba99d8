import assert from "node:assert/strict";
import { test } from "node:test";
import { pagePaths } from "../../src/bundle/paths.ts";
import { published, publishedPage } from "../support/bundle.ts";
import { newSite, reader, refuses, writeFiles } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";

test("a note's kind, quote and docs version reach the bundle, escaped", async (t) => {
  const site = await newSite(t);
  const quote = { exact: "<b>x</b>", prefix: '"><i>', suffix: " and more" };
  await site.post("a", "Wrong", { kind: "correction", quote, docsVersion: "<2>" }, reader());
  await site.publish();

  const [{ kind, quote: kept, docsVersion, outdated, staff, resolved }] = publishedPage(
    site.bundle,
    "a",
  ).notes;
  assert.deepEqual(
    { kind, kept, docsVersion, outdated, staff, resolved },
    {
      kind: "correction",
      kept: quote,
      docsVersion: "<2>",
      outdated: false,
      staff: false,
      resolved: null,
    },
  );
  const html = published(site.bundle, pagePaths("a").fragment);
  assert.match(html, /<blockquote[^>]*>&lt;b&gt;x&lt;\/b&gt;<\/blockquote>.*Wrong/s);
  assert.doesNotMatch(html, /<b>x|<i>|<2>/);
});

test("every part of a note's source passes the policies, also one that is added later", async (t) => {
  const site = await newSite(t);
  const sources = (word) => [
    { quote: word },
    { quote: { exact: "x", prefix: word } },
    { quote: { exact: "x", suffix: word } },
    { docsVersion: word },
  ];
  const postAll = async (word) => {
    const ids = [];
    for (const [n, source] of sources(word).entries())
      ids.push(await site.post("a", `Tip ${word.length} ${n}`, source, reader(`192.0.2.${n}`)));
    return ids;
  };
  const addPolicy = (value) =>
    site.do("policy add", { kind: "word", value, do: "hold", yes: true });

  await addPolicy("pills");
  const later = await postAll("pills");
  const earlier = await postAll("casino");
  await addPolicy("casino");
  assert.deepEqual(
    new Set([...later, ...earlier].map((id) => site.note(id).status)),
    new Set(["pending"]),
  );
});

test("a quote that is too long, and a reply with a kind or a quote, are refused", async (t) => {
  const site = await newSite(t);
  const replyTo = await site.post("a");
  await refuses(site.post("a", "x", { quote: "x".repeat(2001) }), "invalid_quote", /2000/);
  await refuses(site.post("a", "x", { replyTo, kind: "question" }), "invalid_reply");
  await refuses(site.post("a", "x", { replyTo, quote: "x" }), "invalid_reply");
});

test("with a support_url, a question", async (t) => {
  const site = await newServedSite(t, { support_url: "https://forum.example/new" });
  const question = { page: "a", kind: "question", text: "How & why?\nIt fails." };
  const draftIn = (url) => Object.fromEntries(new URL(url).searchParams);

  await t.test("goes there from a form, with its draft, and is not posted", async () => {
    const body = new URLSearchParams(question);
    const { headers } = await fetch(`${site.url}/forms/notes`, {
      method: "POST",
      body,
      redirect: "manual",
    });
    assert.match(headers.get("location"), /^https:\/\/forum\.example\/new\?/);
    assert.deepEqual(draftIn(headers.get("location")), {
      title: "How & why?",
      body: `${site.url}/notes?page=a\n\n${question.text}`,
    });
    assert.equal((await site.page("a")).count, 0);
  });

  await t.test("fills a template, and is cut to fit a URL", async () => {
    site.configure({ support_url: "https://forum.example/ask?on={page}&q={text}" });
    const { body } = await site.api("POST", "/api/v1/notes", {
      ...question,
      text: "问".repeat(9000),
    });
    const { url } = body.error.details;
    assert.deepEqual(
      [body.error.code, draftIn(url).on, url.length < 4100],
      ["ask_elsewhere", "a", true],
    );
  });

  await t.test("stays on a private page", async () => {
    await site.do("group add", { name: "staff", pages: ["staff"], private: true });
    assert.equal(
      site.note(await site.post("staff", "How?", { kind: "question" })).kind,
      "question",
    );
  });
});

test("code that an import has escaped is not taken for pasted code", async (t) => {
  const site = await newSite(t);
  const text = String.raw`echo "a\\n";`;
  writeFiles(site.folder, {
    "notes.jsonl": JSON.stringify({ page: "a", date: "2020-01-01", text }),
  });
  await site.import("notes.jsonl");
  await site.post("a", text);
  const [typed, imported] = (await site.page("a")).notes.map(({ html }) => html);
  assert.match(typed, /<pre.*a\\\\n/);
  assert.match(imported, /<p .*a\\n/);
});
