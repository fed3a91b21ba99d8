import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { browserTest, newTab, openForm, press, sees } from "../support/browser.ts";
import { eventually, scratch } from "../support/master.ts";
import { cli, start } from "../support/process.ts";
import { listen } from "../support/server.ts";

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return String(port);
}

const follow = (tab, name) => tab.getByRole("link", { name }).first().click();

browserTest("a first day goes from init to a second moderator's empty queue", async (t) => {
  let tag = "";
  const docs = await listen(t, (_, answer) =>
    answer
      .setHeader("content-type", "text/html")
      .end(`<!doctype html><title>Guide</title><main><h1>Guide</h1>${tag}</main>`),
  );
  const port = await freePort();
  const master = `http://127.0.0.1:${port}`;
  const dir = ["--dir", join(scratch(t), "master")];
  const { stdout } = await cli(t, [...dir, "init", "--site", `${docs}/`, "--url", master]);
  const server = start(t, "cli", [...dir, "serve", "--port", port]);
  await eventually(() => assert.match(server.stdout, /http/));

  const owner = await newTab(t);
  const visitor = await newTab(t);
  const moderator = await newTab(t, { javaScriptEnabled: false });

  await t.test("the owner lands on the checklist, and takes the tag from it", async () => {
    await owner.goto(stdout.match(/http\S+token=\S+/)[0]);
    await press(owner, "Sign in as @admin");
    // The first backup is made by itself.
    await eventually(async () => {
      await owner.reload();
      assert.match(await owner.locator("main").innerText(), /1 of 6 steps done/);
    });
    tag = await owner.locator("pre").first().innerText();
  });

  await t.test("the owner has readers' notes wait for review", async () => {
    await follow(owner, "Settings");
    await follow(owner, "Moderation");
    await owner.locator("[type=checkbox][name=review_anonymous]").check();
    await owner.getByRole("button", { name: "Save" }).first().click();
    await sees(owner, "Settings changed");
  });

  await t.test("a reader writes two notes on the site", async () => {
    for (const text of ["Set the timeout first", "Cheap pills"]) {
      await visitor.goto(`${docs}/guide`);
      await openForm(visitor);
      await visitor.getByLabel("Your note").fill(text);
      await press(visitor, "Post note");
      await sees(visitor.locator(".mn-note"), text);
    }
  });

  await t.test("the owner invites a moderator, who joins without scripts", async () => {
    await follow(owner, "People");
    await owner.getByLabel("Invite as").selectOption("moderator");
    await press(owner, "Make an invitation link");
    await moderator.goto(await owner.locator(".mn-secret-link code").innerText());
    await moderator.getByLabel("Choose a handle").fill("mia");
    await press(moderator, "Accept the invitation");
    await sees(moderator, "Cheap pills");
  });

  await t.test("she clears the queue", async () => {
    const card = (text) => moderator.locator("article", { hasText: text });
    await card("Cheap pills").getByRole("button", { name: "Spam" }).click();
    await card("Set the timeout").getByRole("button", { name: "Approve" }).first().click();
    await sees(moderator, "The queue is empty");
  });

  await t.test("the checklist has ticked itself", async () => {
    await owner.goto(`${master}/admin/start`);
    await sees(owner, "4 of 6 steps done");
  });

  await t.test("the owner gets from the note on the site to the panel in one click", async () => {
    await eventually(async () => {
      await owner.goto(`${docs}/guide`);
      await owner.locator("#note-1").waitFor({ timeout: 1000 });
    });
    assert.equal(await owner.getByRole("link", { name: "Moderate" }).count(), 0);
    await follow(owner, "Sign in");
    await press(owner, "Allow");
    await follow(owner.locator("#note-1"), "Moderate");
    await owner.waitForURL(`${master}/admin/notes/1`);
  });
});
