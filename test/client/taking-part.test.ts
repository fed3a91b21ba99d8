import assert from "node:assert/strict";
import { openFlags } from "../../src/moderation/flags.ts";
import { movePages } from "../../src/notes/move-pages.ts";
import { MINUTE } from "../../src/system/time.ts";
import { browserTest, newTab, noteIds, openForm, press, sees } from "../support/browser.ts";
import { newMirroredSite } from "../support/mirror.ts";

async function visit(t, settings = {}, path = "/guide/") {
  const site = await newMirroredSite(t, settings, { prefix: "/notes" });
  await site.post("guide", "The first note");
  await site.sync();
  const tab = await newTab(t);
  await tab.goto(site.origin + path);
  await openForm(tab);
  const form = tab.locator(".mn-new");
  const post = async (text) => {
    await form.getByLabel("Your note").fill(text);
    await press(form, "Post note");
  };
  const texts = async (key = "guide") => (await site.page(key)).notes.map(({ text }) => text);
  return { site, tab, form, post, texts, note: (id) => tab.locator(`#note-${id}`) };
}

browserTest("a note goes from the form to the mirror", async (t) => {
  const { site, tab, form, note } = await visit(
    t,
    { form_guidance: "Ask in **chat**." },
    "/other.html",
  );

  await t.test("the form shows its guidance, and hides its trap for robots", async () => {
    await sees(form, "Ask in chat.");
    assert.equal(await form.locator("[name=website]").isVisible(), false);
  });

  await t.test("a preview posts nothing", async () => {
    await form.getByLabel("Your note").fill("Some **bold** advice");
    await form.getByLabel("Name").fill("<b>Me</b>");
    await press(form, "Preview");
    await form.locator(".mn-preview strong").waitFor();
    assert.equal((await site.page("other")).count, 0);
  });

  await t.test("a double click posts one note, which shows at once", async () => {
    await form.getByRole("button", { name: "Post note" }).dblclick();
    await sees(note(2), "Being published");
    await sees(note(2), "<b>Me</b>");
    await sees(tab, "1 note");
    assert.equal(await form.getByLabel("Your note").inputValue(), "");
    assert.equal((await site.page("other")).count, 1);
  });

  await t.test("the note is marked until it arrives, also over a reload", async () => {
    await tab.reload();
    await sees(note(2), "Being published");
    await site.sync();
    await note(2).locator(".mn-news").waitFor({ state: "detached" });
  });

  await t.test("once it has arrived, a removal takes it from its author's view too", async () => {
    await site.change("delete", 2);
    await site.sync();
    await tab.reload();
    await sees(tab, "No notes yet");
    assert.deepEqual(await noteIds(tab), []);
  });
});

browserTest("a note under review is shown to its author alone", async (t) => {
  const { site, tab, post, note } = await visit(t, { review_anonymous: true });
  await post("Held back");
  await sees(note(2), "Awaiting review");
  await site.sync();
  await tab.reload();
  await sees(note(2), "Awaiting review");
  const stranger = await newTab(t);
  await stranger.goto(tab.url());
  await sees(stranger, "1 note");
  assert.deepEqual(await noteIds(stranger), [1]);
  await site.change("delete", 2);
  await tab.reload();
  await sees(note(2), "This note was removed.");
});

browserTest("a reply is written by keyboard, and shows under its parent", async (t) => {
  const { site, tab, note } = await visit(t);
  await note(1).getByRole("button", { name: "Reply" }).press("Enter");
  await note(1).locator("textarea:focus").waitFor();
  await tab.keyboard.type("Half a thought");
  await tab.keyboard.press("Escape");
  await tab.keyboard.press("Enter");
  await tab.keyboard.type(", finished");
  await tab.keyboard.press("Control+Enter");
  await tab.locator("#note-1 + #note-2:focus").waitFor();
  const { replyTo, text } = (await site.page("guide")).notes[1];
  assert.equal(replyTo, 1);
  assert.equal(text, "Half a thought, finished");
});

browserTest("an author edits and deletes their note, and no other", async (t) => {
  const { site, tab, post, note, texts } = await visit(t);
  await post("With a tpyo");
  await sees(note(2), "With a tpyo");
  await site.run((context) => movePages(context, { from: "guide", to: "other" }));
  await site.sync();
  await tab.goto(`${site.origin}/other.html`);
  await press(note(2), "Edit");
  assert.equal(await note(1).getByRole("button", { name: "Edit" }).count(), 0);
  assert.equal(await note(2).getByLabel("Your note").inputValue(), "With a tpyo");
  await note(2).getByLabel("Your note").fill("Without a typo");
  await press(note(2), "Save");
  await sees(note(2), "edited");
  assert.deepEqual(await texts(), ["Without a typo", "The first note"]);

  tab.on("dialog", (dialog) => dialog.accept());
  await press(note(2), "Delete");
  await sees(note(2), "This note was removed.");
  assert.deepEqual(await texts(), ["The first note"]);
});

browserTest("after 30 minutes an edit is refused, and its text stays", async (t) => {
  const { site, post, note } = await visit(t);
  await post("Early");
  await press(note(2), "Edit");
  site.clock.now += 31 * MINUTE;
  await note(2).getByLabel("Your note").fill("Late");
  await press(note(2), "Save");
  await sees(note(2), "can be changed for 30 minutes");
  assert.equal(await note(2).getByLabel("Your note").inputValue(), "Late");
});

browserTest("a vote is cast, changed, remembered and withdrawn", async (t) => {
  const { site, tab, note } = await visit(t);
  await press(note(1), "Vote up");
  await sees(note(1), "+1 100% of 1 vote");
  await press(note(1), "Vote down");
  await sees(note(1), "−1 0% of 1 vote");
  await site.sync();
  await tab.reload();
  await note(1).getByRole("button", { name: "Vote down", pressed: true }).click();
  await sees(note(1), "no votes yet");
  assert.equal((await site.page("guide")).notes[0].down, 0);
});

browserTest("a reader flags a note", async (t) => {
  const { site, note } = await visit(t);

  await t.test("the reason Other needs details", async () => {
    await press(note(1), "Flag");
    await note(1).getByRole("radio", { name: "Other" }).check();
    await press(note(1), "Send flag");
    await sees(note(1), "Say in the details");
    await note(1).getByLabel("Details").fill("It is outdated");
    await press(note(1), "Send flag");
    await sees(note(1), "Thank you");
    const [{ reason, details }] = (await site.run(openFlags)).flags;
    assert.equal(reason, "other");
    assert.equal(details, "It is outdated");
  });

  await t.test("a second flag is refused", async () => {
    await press(note(1), "Flag");
    await note(1).getByRole("radio", { name: "Spam" }).check();
    await press(note(1), "Send flag");
    await sees(note(1), "flagged this note already");
  });
});

browserTest("where quick flags are allowed, a flag needs no reason", async (t) => {
  const { site, note } = await visit(t, { quick_flags: true });
  await press(note(1), "Flag");
  await press(note(1), "Send flag");
  await sees(note(1), "Thank you");
  assert.equal((await site.run(openFlags)).flags[0].reason, null);
});

browserTest("an unreachable master keeps the draft, also over a reload", async (t) => {
  const { site, tab, form, post, note } = await visit(t);
  await site.stop();
  await post("Worth keeping");
  await sees(tab, "cannot be reached");
  await site.start();
  await tab.reload();
  await press(form, "Post note");
  await sees(note(2), "Worth keeping");
});

browserTest("sending again after a lost answer makes one note", async (t) => {
  const { tab, form, post, note, texts } = await visit(t);
  const loseAnswer = (route) => route.fetch().then(() => route.abort());
  await tab.route("**/api/v1/notes?*", loseAnswer, { times: 1 });
  await post("Only once");
  await sees(tab, "cannot be reached");
  await press(form, "Post note");
  await sees(note(2), "Only once");
  assert.deepEqual(await texts(), ["Only once", "The first note"]);
});

browserTest("a site that is not registered is told how to register", async (t) => {
  const { site, tab, post, texts } = await visit(t);
  site.configure({ origins: [] });
  await site.sync();
  await tab.reload();
  await post("From a stranger");
  await sees(tab, `add "${site.origin}" to origins`);
  assert.deepEqual(await texts(), ["The first note"]);
});
