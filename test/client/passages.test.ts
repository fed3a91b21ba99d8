import assert from "node:assert/strict";
import {
  answerQuestion,
  assertAccessible,
  browserTest,
  newTab,
  press,
  sees,
} from "../support/browser.ts";
import { FOLDED_SITE, HIDDEN, NEVER_SHOWN } from "../support/folded-site.ts";
import { eventually } from "../support/master.ts";
import { EMBED, hostPage, newMirroredSite } from "../support/mirror.ts";
import { scan } from "../support/scan.ts";
import { startSmtp } from "../support/smtp.ts";

const WRONG = "given in milliseconds, and defaults";
const FIRST_PARAGRAPH = "The timeout is given in milliseconds, and defaults to thirty.";
const CODE = "if (slow) {\n  retry();\n}";
const guide = () =>
  hostPage(`<div id="text"><p>The timeout is given in <em>milliseconds</em>,
      and defaults to thirty.</p><pre><code>${CODE}</code></pre><p>That is all.</p></div>
    ${EMBED.replace("data-mirrornotes", 'data-mirrornotes data-docs-version="2.1"')}`);

const marked = (tab, name = "mn-passage") =>
  tab.evaluate(
    (name) => [...(CSS.highlights.get(name) ?? [])].map((range) => `${range}`.replace(/\s+/g, " ")),
    name,
  );
const awaitMarks = (tab, expected, name) =>
  eventually(async () => assert.deepEqual(await marked(tab, name), expected));
const menuOf = (tab) => tab.getByRole("group", { name: "This passage" });

/** Where a word of the first paragraph starts, or ends. */
function placeOf(tab, word, side) {
  return tab.evaluate(
    ([word, side]) => {
      const node = [...document.querySelector("#text p").childNodes].find(({ data }) =>
        data?.includes(word),
      );
      const range = new Range();
      range.setStart(node, node.data.indexOf(word));
      range.setEnd(node, node.data.indexOf(word) + word.length);
      const box = range.getBoundingClientRect();
      return [box[side], box.top + box.height / 2];
    },
    [word, side],
  );
}

browserTest(
  "a correction goes from a passage on a mirror, by mail and the inbox, to thanks",
  async (t) => {
    const smtp = await startSmtp(t);
    const settings = { smtp_url: smtp.url, flag_mail_delay: 0 };
    const site = await newMirroredSite(t, settings, { files: { "guide/index.html": guide() } });
    await site.do("user email", { handle: "admin", email: "writer@example.org" });
    await site.sync();
    const tab = await newTab(t);
    await tab.goto(`${site.origin}/guide/`);
    await sees(tab, "No notes yet");
    const hostHtml = () => tab.locator("#text").innerHTML();
    const untouched = await hostHtml();

    await t.test("a reader selects it with the mouse, and writes about it", async () => {
      assert.equal(await tab.getByLabel("Your note").isVisible(), false);
      await tab.mouse.move(...(await placeOf(tab, "given", "left")));
      await tab.mouse.down();
      await tab.mouse.move(...(await placeOf(tab, "defaults", "right")));
      await tab.mouse.up();
      await press(menuOf(tab), "Add a note");
      await tab.keyboard.type("It is seconds.");
      assert.equal(await tab.getByLabel("Correction").isChecked(), true);
      await tab.getByLabel("Name").fill("Ada");
      await assertAccessible(tab);
    });

    await t.test("the draft outlasts a reload, with its quote and its kind", async () => {
      await tab.reload();
      await press(tab, "Post note");
      await sees(tab, "Being published");
      const [{ kind, quote, docsVersion }] = (await site.page("guide")).notes;
      assert.deepEqual([kind, quote.exact, docsVersion], ["correction", WRONG, "2.1"]);
      assert.match(`${quote.prefix}|${quote.suffix}`, /The timeout is \| to thirty/);
    });

    await t.test(
      "the passage is marked without a change to the page, and each leads to the other",
      async () => {
        await awaitMarks(tab, [WRONG]);
        await press(tab, "Show on the page");
        await awaitMarks(tab, [WRONG], "mn-chosen");
        await tab.keyboard.press("Escape");
        await tab.locator("#text em").click();
        await assertAccessible(tab);
        await press(menuOf(tab), "Read the note");
        await tab.locator("#note-1:focus").waitFor();
        assert.equal(await hostHtml(), untouched);
      },
    );

    await t.test("it is found again when the page is redrawn with a small edit", async () => {
      await tab.evaluate(() => {
        const redrawn = "The timeout is given in milliseconds and it defaults to thirty.";
        document.querySelector("#text p").replaceChildren(redrawn);
      });
      await awaitMarks(tab, ["given in milliseconds and it defaults"]);
    });

    await t.test("the writer is mailed, and resolves it from the inbox", async () => {
      const mail = await eventually(() => smtp.mails[0].text);
      assert.match(mail, /A correction on guide/);
      const panel = await newTab(t);
      await panel.goto((await site.do("user link", { handle: "admin" })).link);
      await press(panel, "Sign in as @admin");
      await panel.goto(mail.match(/The inbox: (\S+)/)[1]);
      await sees(panel, WRONG);
      await assertAccessible(panel);
      await panel.getByLabel("A link to the fix").fill("https://git.example/pull/7");
      await press(panel, "Resolve");
      await sees(panel, "Note resolved");
    });

    await t.test("the reader sees the thanks, on one line", async () => {
      await site.sync();
      await tab.reload();
      await sees(tab, "Fixed in the docs, thanks to Ada");
      assert.equal(await tab.getByText("It is seconds.").isVisible(), false);
      await assertAccessible(tab);
    });

    await t.test("a link to the resolved note unfolds it", async () => {
      await tab.goto(`${site.origin}/guide/#note-1`);
      await sees(tab, "It is seconds.");
    });
  },
);

browserTest("taking part beside a page's text", async (t) => {
  const site = await newMirroredSite(t, {}, { files: { "guide/index.html": guide() } });
  await site.sync();
  const tab = await newTab(t, { hasTouch: true, viewport: { width: 375, height: 700 } });
  await tab.goto(`${site.origin}/guide/`);
  const quoted = () => tab.locator(".mn-new [name=quote]").inputValue();

  await t.test("a tap picks a code block, whole", async () => {
    await tab.locator("#text pre").tap();
    await menuOf(tab).getByRole("button", { name: "Add a note" }).tap();
    assert.equal(await quoted(), CODE);
    const font = await tab
      .locator(".mn-quote")
      .evaluate((each) => getComputedStyle(each).fontFamily);
    assert.match(font, /monospace/);
  });

  await t.test("the keyboard steps through the blocks, from the first, with a hint", async () => {
    await tab.getByRole("button", { name: "Choose a passage" }).press("Enter");
    await awaitMarks(tab, [FIRST_PARAGRAPH], "mn-chosen");
    await sees(menuOf(tab), "Click or tap a passage");
    for (const key of ["ArrowDown", "ArrowDown", "ArrowUp", "ArrowUp", "Enter"])
      await tab.keyboard.press(key);
    assert.equal(await quoted(), FIRST_PARAGRAPH);
    await press(tab, "Remove the quote");
    await tab.locator(".mn-quoting").waitFor({ state: "detached" });
  });

  await t.test("a kind that the reader chose outlasts a new passage, and a reload", async () => {
    await tab.getByLabel("Your note").fill("A draft");
    await tab.getByLabel("Tip").check();
    await tab.reload();
    await tab.locator(".mn-new").waitFor();
    await tab.locator("#text pre").tap();
    await press(menuOf(tab), "Add a note");
    assert.equal(await tab.getByLabel("Tip").isChecked(), true);
    await press(tab, "Remove the quote");
  });

  await t.test("the code button marks words, and fences lines", async () => {
    const field = tab.getByLabel("Your note");
    const mark = async (text, start, expected) => {
      await field.fill(text);
      await field.evaluate(
        (each, start) => each.setSelectionRange(start, each.value.length),
        start,
      );
      await press(tab, "Code");
      await eventually(async () => assert.equal(await field.inputValue(), expected));
    };
    await mark("Use a_b", 4, "Use `a_b`");
    await mark("So: a\nb", 4, "So: \n```\na\nb\n```");
  });

  await t.test("whoever asks can choose the answer", async () => {
    await tab.getByLabel("Your note").fill("How?");
    await tab.getByLabel("Question").check();
    await press(tab, "Post note");
    await sees(tab, "Being published");
    const reply = await site.post("guide", "Like so", { replyTo: 1 }, { account: null });
    await site.sync();
    await tab.reload();
    await press(tab, "This answers it");
    await tab.locator(".mn-answer").waitFor();
    assert.equal(site.note(1).answer, reply);
  });

  await t.test("a no counts at once, and then asks why", async () => {
    const feedback = async () => (await site.do("inbox")).items[0].feedback;
    await press(tab, "No");
    await tab.getByLabel("Something is missing").check();
    assert.equal((await feedback()).no, 1);
    await tab.getByLabel("Anything to add?").fill("An example");
    await assertAccessible(tab);
    await press(tab, "Send");
    await sees(tab, "The writers will see what you said.");
    const { no, reasons, remarks } = await feedback();
    assert.deepEqual([no, reasons[0].reason, remarks[0].text], [1, "incomplete", "An example"]);
  });

  await t.test("with a support_url, a question goes there", async () => {
    site.configure({ support_url: `${site.origin}/other.html` });
    await site.sync();
    await tab.reload();
    await tab.getByLabel("Your note").fill("And why?");
    await tab.getByLabel("Question").check();
    await press(tab, "Ask on the support site");
    await tab.waitForURL(/other\.html\?title=And%20why/);
  });

  await t.test("a closed page without notes has no form", async () => {
    await site.do("page close", { pattern: "other" });
    await site.sync();
    await tab.reload();
    await sees(tab, "This page takes no new notes.");
    assert.equal(await tab.locator(".mn-new").count(), 0);
  });
});

browserTest("passages in folds and tabs", async (t) => {
  const site = await newMirroredSite(t, {}, { files: FOLDED_SITE });
  const notes = new Map();
  for (const quote of [...Object.values(HIDDEN), NEVER_SHOWN])
    notes.set(quote, await site.post("guide", `On ${quote}`, { quote }));
  await site.sync();
  const tab = await newTab(t);
  await tab.goto(`${site.origin}/guide/`);
  const show = async (quote) => {
    await tab.locator(`#note-${notes.get(quote)} .mn-show-passage`).press("Enter");
    await awaitMarks(tab, [quote], "mn-chosen");
  };
  const assertMenuIsUnder = async (element) => {
    const [above, menu] = [await element.boundingBox(), await menuOf(tab).boundingBox()];
    const gap = menu.y - above.y - above.height;
    assert.ok(gap >= 0 && gap < 20, `the menu is ${gap} px below`);
  };

  await t.test("a selection is quoted up to hidden text, and a scan finds that", async () => {
    await tab.locator(".mn-new").waitFor();
    await tab.evaluate(() => getSelection().selectAllChildren(document.querySelector("#text")));
    await press(menuOf(tab), "Add a note");
    await tab.keyboard.type("Both work.");
    await press(tab, "Post note");
    await sees(tab, "Being published");
    await scan(site, FOLDED_SITE);
    const note = (await site.page("guide")).notes.find(({ text }) => text === "Both work.");
    assert.equal(note.quote.exact, "Install it.\npip\nconda\npip install it");
    assert.ok(!note.outdated);
  });

  for (const [place, quote] of Object.entries(HIDDEN)) {
    await t.test(`a passage is shown in ${place}`, async () => {
      await show(quote);
      const passage = tab.locator("#text").getByText(quote);
      assert.equal(await passage.evaluate((each) => each.checkVisibility()), true);
      await assertMenuIsUnder(passage);
    });
  }

  await t.test("one that cannot be shown leads to what is around it", async () => {
    await show(NEVER_SHOWN);
    await assertMenuIsUnder(tab.locator("#around"));
  });
});

browserTest(
  "without scripts, a quote stands above its note, and a page can be rated",
  async (t) => {
    const settings = { support_url: "https://forum.example/new", licence: "CC BY 4.0" };
    const site = await newMirroredSite(t, settings, { files: { "guide/index.html": guide() } });
    await site.post("guide", "It is seconds.", { quote: "Once it said this." });
    await site.do("note resolve", { id: await site.post("guide", "A typo") });
    await scan(site, { "guide/index.html": guide() });
    await site.sync({});
    const tab = await newTab(t, { javaScriptEnabled: false });
    await tab.goto(`${site.origin}/guide/#note-2`);
    assert.match(
      await tab.locator("#note-1").innerText(),
      /earlier version of this page.*Once it said this.*It is seconds/s,
    );
    assert.equal(await tab.getByRole("button", { name: "Choose a passage" }).isVisible(), false);

    await t.test("a link to a resolved note unfolds it", async () => {
      assert.match(await tab.locator("#note-2").innerText(), /A typo/);
    });

    await t.test("a question for the support site shows only what goes there", async () => {
      const form = tab.locator(".mn-new");
      const forNotes = /Name|Email|Mail me|CC BY|Post note|Preview/g;
      assert.equal((await form.innerText()).match(forNotes).length, 6);
      await tab.getByLabel("Question").check();
      assert.doesNotMatch(await form.innerText(), forNotes);
      assert.match(await form.innerText(), /Ask on the support site/);
    });

    await press(tab, "No");
    await tab.getByLabel("Anything to add?").fill("Too short");
    await answerQuestion(tab);
    await press(tab, "Send");
    await tab.getByRole("link", { name: "Back to the page" }).click();
    await tab.waitForURL(`${site.origin}/guide/`);
    const { feedback } = (await site.do("inbox", { why: "feedback" })).items[0];
    assert.deepEqual([feedback.no, feedback.remarks[0].text], [1, "Too short"]);
  },
);
