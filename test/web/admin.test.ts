import assert from "node:assert/strict";
import { browserTest, newTab, noteIds, press, sees } from "../support/browser.ts";
import { eventually, reader } from "../support/master.ts";
import { newMirroredSite } from "../support/mirror.ts";
import { newServedSite } from "../support/server.ts";
import { startSmtp } from "../support/smtp.ts";

const statusesById = (site, ids) => Object.fromEntries(ids.map((id) => [id, site.note(id).status]));

async function moderatorTab(t, site, options) {
  const tab = await newTab(t, options);
  await tab.goto((await site.do("user link", { handle: "admin" })).link);
  await press(tab, "Sign in as @admin");
  return tab;
}

browserTest(
  "a flag goes from the mirror, by mail and the queue, to the note's disappearance",
  async (t) => {
    const smtp = await startSmtp(t);
    const site = await newMirroredSite(t, {
      smtp_url: smtp.url,
      moderators_mail: ["list@example.org"],
      flag_mail_delay: 0,
    });
    await site.post("guide", "Cheap pills");
    await site.post("guide", "A good tip");
    await site.sync();

    const readerTab = await newTab(t);
    await readerTab.goto(`${site.origin}/guide/`);
    await press(readerTab.locator("#note-1"), "Flag");
    await readerTab.getByLabel("Spam").check();
    await press(readerTab, "Send flag");
    const mail = await eventually(() => smtp.mails[0].text);

    await t.test("the moderators' mail has an unsubscribe header", () => {
      assert.match(mail, /^List-Unsubscribe:/im);
    });

    const tab = await moderatorTab(t, site);

    await t.test("its link opens the queue, where a key removes the note", async () => {
      await tab.goto(mail.match(/The queue: (\S+)/)[1]);
      await sees(tab.locator("#note-1"), "Flagged as");
      await tab.keyboard.press("s");
      await sees(tab.locator(".mn-did"), "Note removed (Spam)");
    });

    await t.test("the note leaves the mirror", async () => {
      await site.sync();
      await readerTab.reload();
      await sees(readerTab, "A good tip");
      assert.deepEqual(await noteIds(readerTab), [2]);
    });

    await t.test("a key undoes the removal", async () => {
      await tab.keyboard.press("u");
      await sees(tab.locator("#note-1"), "Flagged as");
    });

    await t.test("one click ends the mail", async () => {
      const unsubscribe = mail.match(/like this: (\S+)/)[1];
      await fetch(unsubscribe, {
        method: "POST",
        body: new URLSearchParams("List-Unsubscribe=One-Click"),
      });
      await tab.goto(unsubscribe);
      await sees(tab, "You do not get this mail.");
    });
  },
);

browserTest("a moderator works through the queue by keyboard", async (t) => {
  const site = await newServedSite(
    t,
    { review_anonymous: true },
    { prefix: "/notes", now: Date.now() },
  );
  const elsewhere = reader("192.0.2.2");
  for (const n of [1, 2, 3, 4])
    await site.post("a", `Text ${n}`, {}, n <= 2 ? elsewhere : reader());
  const statuses = () => statusesById(site, [1, 2, 3, 4]);
  const tab = await moderatorTab(t, site);
  await tab.goto(`${site.url}/admin`);

  await t.test("keys select several notes for one action", async () => {
    for (const key of "xjjx") await tab.keyboard.press(key);
    await tab.getByLabel("What to do").selectOption("approve");
    await press(tab, "Apply");
    await sees(tab, "Note approved");
    assert.deepEqual(statuses(), { 1: "visible", 2: "pending", 3: "visible", 4: "pending" });
  });

  await t.test(
    "the hammer spares what is ticked, and takes what came since its preview",
    async () => {
      await tab.waitForLoadState();
      await tab.keyboard.press("h");
      await tab.locator(".mn-card", { hasText: "Text 3" }).getByLabel("Keep").check();
      await site.post("a", "Late", {}, reader());
      await press(tab, "Block");
      await sees(tab, "1 note was posted after the preview");
      assert.deepEqual(statuses(), { 1: "visible", 2: "pending", 3: "visible", 4: "removed" });
    },
  );

  await t.test("its case undoes all of it", async () => {
    await tab.getByRole("link", { name: "See the details" }).click();
    await press(tab, "Undo the block…");
    await press(tab, "Confirm");
    await sees(tab, "Undone: ");
    assert.deepEqual(statuses(), { 1: "visible", 2: "pending", 3: "visible", 4: "pending" });
  });
});

browserTest("the panel's forms act on what was previewed", async (t) => {
  const site = await newServedSite(t);
  for (const text of "12") await site.post("a", `Text ${text}`, {}, reader());
  const statuses = () => statusesById(site, [1, 2]);
  const tab = await moderatorTab(t, site);

  await t.test("a hammer is undone from the page that reports it", async () => {
    await tab.goto(`${site.url}/admin/hammer?note=1`);
    await press(tab, "Block");
    await press(tab, "Undo");
    await sees(tab, "Undone: ");
    assert.deepEqual(statuses(), { 1: "visible", 2: "visible" });
  });

  await t.test("a form that was changed after its preview is previewed again", async () => {
    await tab.goto(`${site.url}/admin/policies`);
    const form = tab.locator("form:has([value='policy add'])");
    await form.locator("[name=value]").fill("nothing");
    await form.getByRole("button").first().click();
    await tab.locator("form:has([name=shown]) [name=value]").fill("text");
    await press(tab, "Confirm");
    await sees(tab, "Text 2");
    assert.equal((await site.do("policy list", {})).policies.length, 0);
    await press(tab, "Confirm");
    await tab.waitForURL(/did=/);
    assert.deepEqual(
      (await site.do("policy list", {})).policies.map(({ value }) => value),
      ["text"],
    );
  });
});

browserTest("keys act only on a note that is marked and in sight", async (t) => {
  const site = await newServedSite(t, { review_anonymous: true });
  const ids = [1, 2, 3, 4, 5, 6];
  for (const n of ids) await site.post("a", `Text ${n}\n\nmore`, {}, reader(`192.0.2.${n}`));
  const removed = () => ids.filter((id) => site.note(id).status === "removed");
  const tab = await moderatorTab(t, site, { viewport: { width: 1000, height: 500 } });
  await tab.goto(`${site.url}/admin`);
  const marked = async () => Number((await tab.locator(".mn-current").getAttribute("id")).slice(5));
  const first = await marked();

  await tab.evaluate(() => scrollTo(0, document.body.scrollHeight));
  await tab.keyboard.press("s");
  const seen = await marked();
  assert.notEqual(seen, first);
  assert.deepEqual(removed(), []);

  await tab.keyboard.press("s");
  await sees(tab.locator(".mn-did"), `Text ${seen}`);
  assert.deepEqual(removed(), [seen]);
});
