import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import MarkdownIt from "markdown-it";
import { Webhook } from "standardwebhooks";
import { diagnose } from "../../src/doctor.ts";
import { parseSettings } from "../../src/instance/config.ts";
import { deliverWebhooks } from "../../src/notify/webhooks.ts";
import { MINUTE, SECOND } from "../../src/system/time.ts";
import { setEnv } from "../support/environment.ts";
import { eventually, newSite, reader, refuses } from "../support/master.ts";
import { listen } from "../support/server.ts";

const secret = "sixteen characters";

async function receiver(t) {
  const hook = { posts: [], answer: [204] };
  hook.url = await listen(t, async (request, response) => {
    hook.posts.push({ url: request.url, headers: request.headers, body: await text(request) });
    response.writeHead(...hook.answer).end();
  });
  return hook;
}

async function siteWithHook(t, settings = { secret }, options = {}) {
  const hook = await receiver(t);
  const site = await newSite(t, { webhooks: [{ url: hook.url, ...settings }] }, options);
  return {
    ...site,
    hook,
    deliver: () => deliverWebhooks(site.master),
    status: async () => (await site.do("status")).webhooks,
    async newPosts() {
      await deliverWebhooks(site.master);
      return hook.posts.splice(0).map(({ body }) => JSON.parse(body));
    },
  };
}

test("the official library verifies a post that is signed with the config's example secret", async (t) => {
  const site = await siteWithHook(t, { secret }, { now: Date.now() });
  const exampleOf = ({ master }) =>
    readFileSync(master.layout.config, "utf8").match(/For example.*hooks.*secret = "(.+)"/)[1];
  const example = exampleOf(site);
  assert.notEqual(example, exampleOf(await newSite(t)));
  for (const [given, options] of [[example], [secret, { format: "raw" }]]) {
    site.configure({ webhooks: [{ url: site.hook.url, secret: given }] });
    await site.post("a");
    await site.deliver();
    const { body, headers } = site.hook.posts.pop();
    assert.equal(new Webhook(given, options).verify(body, headers).events[0].type, "note.posted");
  }
});

test("the doctor warns of a secret that the official library would not take", async (t) => {
  const { text } = (await diagnose((await siteWithHook(t)).dir)).find(
    ({ check }) => check === "webhook",
  );
  assert.match(text, /not whsec_ and base64/);
});

test("a hanging webhook delays no other", async (t) => {
  const held = [];
  const hanging = await listen(t, (_request, response) => held.push(response));
  const site = await siteWithHook(t);
  site.configure({ webhooks: [hanging, site.hook.url].map((url) => ({ url, secret })) });
  await site.post("a");
  const delivering = site.deliver();
  await eventually(() => assert.equal(held.length, 1));
  await site.post("b");
  await eventually(() => assert.equal(site.hook.posts.length, 2));
  assert.deepEqual(
    held.map(({ destroyed }) => destroyed),
    [false],
  );
  site.configure({ webhooks: [] });
  held[0].end();
  await delivering;
});

test("a webhook that answers 410 hears no more, until a test post goes through", async (t) => {
  const site = await siteWithHook(t);
  site.hook.answer = [410];
  await site.post("a");
  await site.post("b");
  assert.equal((await site.newPosts()).length, 1);
  const { error, ...counts } = await site.status();
  assert.deepEqual(counts, { waiting: 0, failed: 2 });
  assert.match(error, /410.*webhook test/);
  assert.equal((await diagnose(site.dir)).find(({ check }) => check === "webhook").ok, false);
  await refuses(site.do("webhook test"), "delivery_failed", /410/);

  await site.post("b");
  assert.equal((await site.status()).waiting, 0);

  site.hook.answer = [200];
  await site.do("webhook test");
  await site.post("c");
  assert.equal((await site.newPosts()).at(-1).events[0].page, "c");
});

test("a webhook that asks for a rest gets it", async (t) => {
  const site = await siteWithHook(t);
  site.hook.answer = [429, { "retry-after": "60" }];
  await site.post("a");
  await site.post("b");
  assert.equal((await site.newPosts()).length, 1);
  site.hook.answer = [204];
  site.clock.now += MINUTE - SECOND;
  assert.equal((await site.newPosts()).length, 0);
  site.clock.now += SECOND;
  assert.deepEqual(
    (await site.newPosts()).map(({ events }) => events[0].page),
    ["a", "b"],
  );
});

test("a user and a password in a webhook's URL are sent as Basic credentials", async (t) => {
  const site = await siteWithHook(t);
  site.configure({ webhooks: [{ url: site.hook.url.replace("//", "//ann:p%40ss@"), secret }] });
  await site.post("a");
  await site.deliver();
  assert.equal(site.hook.posts[0].headers.authorization, `Basic ${btoa("ann:p@ss")}`);
});

test("posts go through the proxy, unless no_proxy names their host", async (t) => {
  const [site, proxy] = [await siteWithHook(t), await receiver(t)];
  setEnv(t, { http_proxy: proxy.url.replace("http://", ""), no_proxy: "example.org" });
  await site.do("webhook test");
  assert.deepEqual(
    proxy.posts.map(({ url }) => url),
    [`${site.hook.url}/`],
  );
  assert.deepEqual(site.hook.posts, []);
  setEnv(t, { no_proxy: "example.org, 127.0.0.1" });
  await site.do("webhook test");
  assert.deepEqual([proxy.posts.length, site.hook.posts.length], [1, 1]);
});

test("Slack and Discord are known by their URLs, and a program's webhook needs a secret", () => {
  const formatOf = (url) => parseSettings({ webhooks: [{ url }] }, "test").webhooks[0].format;
  assert.equal(formatOf("https://hooks.slack.com/services/T/B/x"), "slack");
  assert.equal(formatOf("https://discord.com/api/webhooks/1/x"), "discord");
  assert.throws(() => formatOf("https://ci.example.org/hook"), /secret.*or of \{ url, format \}/);
});

const LINK = "http://localhost:8080/notes?page=guide#note-1";
const LINE = "New note on `guide`: `Use a & b`";

for (const [format, expected] of Object.entries({
  slack: {
    text: `New note on \`guide\`: \`Use a &amp; b\` <${LINK}|Read>`,
    unfurl_links: false,
    unfurl_media: false,
  },
  discord: { content: `${LINE} [Read](${LINK})`, allowed_mentions: { parse: [] }, flags: 4 },
  mattermost: { text: `${LINE} [Read](${LINK})` },
  matrix: { text: `${LINE} [Read](${LINK})` },
})) {
  test(`a ${format} webhook`, async (t) => {
    const site = await siteWithHook(t, { format });

    await t.test("gets a line with a link", async () => {
      await site.post("guide", "Use\n\na & b");
      assert.deepEqual(await site.newPosts(), [expected]);
    });

    await t.test("gets no mention, link or markup from a note or its page", async () => {
      const bait = "@everyone @room <!channel> <@U1> &#64;all ``` [x](http://a.example) <b|c>";
      await site.post("@here/a)`@all", bait);
      const [{ content, text: line = content }] = await site.newPosts();
      assert.doesNotMatch(line, /@\w|<[!@]|<b\|/);
      const tokens = new MarkdownIt().parseInline(line, {})[0].children;
      const outsideCode = tokens.filter(({ type }) => type === "text").map((each) => each.content);
      assert.match(outsideCode.join(""), /^New note on : {2}(http:\/\/localhost\S+\|)?Read$/);
    });
  });
}

test("a chat", async (t) => {
  const site = await siteWithHook(t, { format: "discord" });
  const newLines = async () => (await site.newPosts()).map(({ content }) => content);

  await t.test("is not quoted a note that waits for review", async () => {
    site.configure({ review_anonymous: true });
    await site.post("a", "Unread", {}, reader());
    assert.deepEqual(await newLines(), [
      "New note on `a`, waiting for review. [Review](http://localhost:8080/admin/notes/1)",
    ]);
  });

  await t.test("hears nothing of a note that was erased or made private meanwhile", async () => {
    await site.do("note erase", { id: await site.post("b", "Erased"), yes: true });
    await site.post("staff", "Private");
    await site.do("group add", { name: "staff", pages: ["staff"], private: true });
    assert.deepEqual(await newLines(), []);
  });

  await t.test("gets one short message for an action on many notes", async () => {
    const ids = [];
    for (let count = 0; count < 6; count += 1)
      ids.push(await site.post(`${"p".repeat(150)}${count}`, "@".repeat(500)));
    await site.do("note bulk", { verb: "delete", ids, yes: true });
    await newLines();
    await site.do("note bulk", { verb: "restore", ids, yes: true });
    const [message, ...others] = await newLines();
    assert.deepEqual(others, []);
    assert.match(message, /^(Note restored on .*\n){4}And 2 more notes\.$/);
    assert.ok(message.length <= 2000);
  });
});
