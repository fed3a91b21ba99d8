import assert from "node:assert/strict";
import { test } from "node:test";
import { NO_SUBJECT, policiesMatching } from "../../../src/spam/policies/matching.ts";
import { plainValue } from "../../../src/spam/policies/policy.ts";
import { NO_POLICIES, withPolicies } from "../../../src/spam/policies/snapshots.ts";

function snapshotOf(rules) {
  const added = rules.map((rule, id) => {
    const [verdict, kind, ...words] = rule.split(" ");
    return {
      id,
      list: "local",
      kind,
      value: plainValue(kind, words.join(" ")),
      do: verdict,
      reason: "",
      expiresAt: null,
    };
  });
  return withPolicies(NO_POLICIES, { added, removed: [] });
}

/** `[rules, what they stop, what they let through]`. A text stands for a note with that text. */
const CASES = [
  [
    ["hold word earn"],
    [
      "EARN now",
      "_earn_",
      "e\u200barn",
      "ｅａｒｎ",
      "еаrn",
      "éarn",
      "EARΝ",
      "&#101;arn",
      "e&shy;arn",
      "&eacute;arn",
      "e**ar**n",
      "*e*arn",
      { labels: ["Earn More"] },
    ],
    ["learning", "earns", "ear n"],
  ],
  [["hold word cialis"], ["Cialis!", "𝐜𝐢𝐚𝐥𝐢𝐬"], ["a specialist"]],
  [["hold word buy now"], ["Buy\n **now**"], ["buy it now", { labels: ["buy"], text: "now" }]],
  [["hold word c++ jobs"], ["C++ jobs"], ["c jobs"]],
  [["hold word 发票"], ["代开发票请联系"], ["发现票据"]],
  [["hold word sex", "allow word sex ratio"], ["sex ratio and sex"], ["the sex ratio"]],
  [
    ["hold domain spam.example"],
    [
      "https://a.b.SPAM.example./x",
      "[x](http://good.example@spam.example)",
      "see spam.example.",
      "http://sp%61m.example",
      "**http://spam.example**",
      "http://spam.example, yes",
    ],
    ["https://notspam.example", "http://spam.example.org", "https://good.example/spam.example"],
  ],
  [
    ["hold domain bücher.example"],
    ["http://xn--bcher-kva.example", "https://BÜCHER.example"],
    ["http://bucher.example"],
  ],
  [
    ["hold domain host.example", "allow domain docs.host.example"],
    ["http://docs.host.example http://x.host.example"],
    ["http://docs.host.example"],
  ],
  [
    ["hold address 192.0.2.0/25", "hold address 2001:db8::/32"],
    [{ ip: "192.0.2.127" }, { ip: "2001:db8:5:0::/64" }],
    [{ ip: "192.0.2.128" }, { ip: "32.1.13.184" }, { ip: "unknown" }],
  ],
  [["hold email A@b.example"], [{ emails: ["a@B.example"] }], [{ emails: ["aa@b.example"] }]],
  [
    ["hold email *@b.example", "hold email seo*@*"],
    [{ emails: ["x@mail.b.example"] }, { emails: ["seo1@c.example"] }],
    [{ emails: ["x@ab.example"] }, { emails: ["joseo@c.example"] }],
  ],
  [
    ["reject word pills", "hold account 8", "allow account 7"],
    [{ account: 8 }],
    [{ account: 7, text: "pills" }],
  ],
];

for (const [rules, stopped, passed] of CASES) {
  test(rules.join(", "), () => {
    const snapshot = snapshotOf(rules);
    const isStopped = (given) =>
      policiesMatching(snapshot, {
        ...NO_SUBJECT,
        ...(typeof given === "string" ? { text: given } : given),
      }).length > 0;
    assert.deepEqual([...stopped, ...passed].filter(isStopped), stopped);
  });
}

test("a value that cannot be a policy is refused", () => {
  const wrong = {
    word: ["!!", "a ".repeat(13)],
    domain: ["a b", ""],
    address: ["0.0.0.0/0", "42"],
    email: ["*@*", "a*b*@c.example", "nobody"],
  };
  for (const [kind, values] of Object.entries(wrong)) {
    for (const value of values)
      assert.throws(() => plainValue(kind, value), { code: "invalid_policy" }, value);
  }
});
