import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { fitStarter } from "../../scripts/spam/fit.ts";
import { slotOfWord } from "../../src/spam/classifier/features.ts";
import { suspicionsOf } from "../../src/spam/classifier/judgement.ts";
import { STARTER_FILE, shippedStarter } from "../../src/spam/classifier/starter.ts";

const MARKUP = "it has a link that is written in HTML or BBCode";

const SPAM: [string, string][] = [
  ['Nice. <a href="https://roofs.test">roofers in Austin</a>', MARKUP],
  ["<A title=x HREF=https://shop.test>купить диплом</A>", MARKUP],
  ["[url=https://shop.test]Uhren[/url]", MARKUP],
  ["[URL]https://shop.test[/URL]", MARKUP],
  [
    "Great post! I really enjoyed reading your blog. Keep up the good work, I will definitely come back for more.",
    "it praises without saying anything specific",
  ],
  ["Best online casino, play today: https://win.test", "it is about gambling, pills or the like"],
  [
    "Our essay writing service, best quality: https://essays.test",
    "it names something that spam often sells",
  ],
  [
    "Earn $900 a day from home! http://bit.ly/x1",
    "it urges the reader to click or buy,a link hides where it leads",
  ],
  [
    "They got all my funds back. Contact them on Telegram @funds",
    "it gives a chat name or a phone number",
  ],
  [
    "Yоur wеbsite is vеry nice, visit mine",
    "its words are disguised with letters of another alphabet",
  ],
  [
    "I have been browsing online for hours, yet I never found \nany article like yours.",
    "its lines break in mid-sentence, as spam programs leave them",
  ],
  [
    "Hello to every one, the contents at this web site are genuinely remarkable for people, keep it up fellows",
    "it is worded like spam",
  ],
];

for (const [text, reason] of SPAM) {
  test(`the starter holds ${JSON.stringify(text.slice(0, 40))}, because ${reason}`, () => {
    assert.match(suspicionsOf(shippedStarter(), text).join(), new RegExp(reason));
  });
}

test("the starter lets thanks, useful links, links in code and other languages through", () => {
  const link = '<a href="https://shop.test">Home</a>';
  for (const text of [
    "Thanks, that was really helpful!",
    "Great docs, thank you for all the hard work.",
    "This article helped me a lot, thank you for sharing it.",
    "See https://redis.io/docs/latest/ for the eviction settings.",
    "I wrote about this in [my notes](https://jane.test/cache).",
    "https://jane.test/cache",
    "Click here to open the settings, then choose Advanced.",
    "The Telegram @botfather account gives you the token.",
    "You must subscribe to the topic before you publish.",
    'Mine is at <a href="https://jane.test" rel="nofollow">https://jane.test</a>',
    'The menu needs <a href="/guide/">Guide</a> in it.',
    `Use \`${link}\` there.`,
    `Like so:\n\n\`\`\`html\n${link}\n\`\`\``,
    `Like so:\n\n    ${link}`,
    `<?php echo '${link}'; ?>`,
    "Vielen Dank für den Beitrag, sehr hilfreich.",
    "非常感谢，解决了我的问题 https://juejin.cn/post/1",
    "Спасибо за статью, у меня заработало с npm.",
  ])
    assert.deepEqual(suspicionsOf(shippedStarter(), text), [], text);
});

test("the starter's file is at most 500 KB", () => {
  assert.ok(statSync(STARTER_FILE).size <= 500_000);
});

test("a starter learns only words of several sources, and no replaced host name", async () => {
  const source = (name, word) => ({
    name,
    share: 1,
    examples: ["now", "today"].flatMap((when) => [
      { text: `Get the tonic and ${word} at habcdef.com ${when}`, isSpam: true },
      { text: `The parser fails ${when}`, isSpam: false },
    ]),
  });
  const { weights } = await fitStarter([source("a", "gnomes"), source("b", "wombats")]);
  const sideOf = (word) => Math.sign(weights[slotOfWord(word)]);
  assert.deepEqual(["tonic", "gnomes", "habcdef"].map(sideOf), [1, 0, 0]);
});
