// Sequences that once broke a rule, held to the same model as the random ones. A step that is
// refused fails the story, unless it is marked as one that may be.
import assert from "node:assert/strict";
import { test } from "node:test";
import { newRun } from "./model/run.ts";

const MAY_BE_REFUSED = true;
/** In a step's values: the action of the step before, or of the one before that. */
const [LAST, LAST_BUT_ONE] = [-1, -2];

const post = (who, page, more = {}) => [who, "post", { page, text: true, ...more }];
const edit = (who, id = 1) => [who, "edit", { id, text: true, via: "command" }];
const note = (verb, id = 1, to = undefined) => ["admin", "decide", { verb, id, to }];
const undo = (action, more = {}) => ["admin", "undo", { action, ...more }];
const policy = (value, kind = "word") => ["admin", "policy add", { kind, value, do: "hold" }];
const linkTo = (who, page) => [who, "link", { from: "1", kind: "on-page", to: page }];
const setStaff = (values) => ["admin", "setGroup", { group: "staff", ...values }];

const SOURCE = { exact: true, prefix: true, suffix: true, docsVersion: true };

const approvedOnRead = [post("ann", "read/a"), note("approve")];
// Links 1 and 2 make the two groups subgroups of the site.
const linkedToRead = [
  post("ann", "open/a"),
  linkTo("ann", "read/a"),
  ["rita", "approveLink", { id: 3 }],
];

const STORIES = {
  "a reply to a linked note on a private page": [
    post("mia", "open/a"),
    linkTo("mia", "staff/a"),
    post("mia", "staff/a", { replyTo: 1 }),
    post("mia", "staff/a", { replyTo: 1, via: "form" }),
    note("move", 1, "open/b"),
  ],
  "a private group that gives up its claim": [
    post("mia", "staff/a"),
    setStaff({ pages: ["hr/*"] }),
  ],
  "a removed private note that is restored after the claim has gone": [
    post("mia", "staff/a"),
    note("delete"),
    setStaff({ pages: ["hr/*"] }),
    note("restore"),
  ],
  "a private reply under a note that moves": [
    post("mia", "staff/a"),
    post("sam", "staff/a", { replyTo: 1 }),
    note("move", 1, "open/a"),
  ],
  "a private edit before the move into the group is undone": [
    post("mia", "open/a"),
    note("move", 1, "staff/a"),
    edit("mia"),
    undo(LAST_BUT_ONE),
  ],
  "a private text that an undo brings back in public": [
    post("mia", "staff/a"),
    edit("mia"),
    note("move", 1, "open/a"),
    undo(LAST_BUT_ONE),
  ],
  "a pattern that takes private pages along": [
    post("mia", "staff/a"),
    ["admin", "movePage", { from: "*/a", to: "open/*" }],
  ],
  "a mirror that names a private file": [
    post("mia", "staff/a"),
    ["mia", "attach", { id: 1, name: true, alt: true }],
    ["mirror", "post", { page: "open/a", text: true, files: "all" }, MAY_BE_REFUSED],
  ],
  "a reason about a private note that is then moved": [
    post("mia", "staff/a"),
    ["sam", "award", { target: "note:1", reason: true }],
    note("move", 1, "open/a"),
  ],
  "an edit under a policy that then goes": [
    ...approvedOnRead,
    policy("marker0x"),
    edit("ann"),
    policy("unrelated"),
  ],
  "an edit under a hold that is undone": [
    ...approvedOnRead,
    note("hold"),
    edit("ann"),
    undo(LAST_BUT_ONE),
  ],
  "an edit under flags that are dismissed": [
    ...approvedOnRead,
    ["mia", "POST /api/v1/notes/1/flags", { json: { reason: "spam" } }],
    edit("ann"),
    note("unflag"),
  ],
  "an edit before an approval is redone": [
    ...approvedOnRead,
    undo(LAST),
    edit("ann"),
    [...undo(LAST_BUT_ONE), MAY_BE_REFUSED],
  ],
  "an unread version that an undo brings back": [
    post("ann", "read/a"),
    edit("ann"),
    note("approve"),
    undo(LAST_BUT_ONE),
  ],
  "an alt text that a policy holds": [
    post("ann", "open/a"),
    ["ann", "upload", { name: true }],
    post("ann", "open/a", { files: "all", alt: "spam" }),
    policy("unrelated"),
  ],
  "a file's name that a policy holds": [
    post("ann", "open/a"),
    ["ann", "attach", { id: 1, name: "spam", alt: true }],
  ],
  "an edit of a linked note": [...linkedToRead, edit("ann")],
  "a reply to a linked note on its own page": [
    ...linkedToRead,
    post("mia", "open/a", { replyTo: 1 }),
  ],
  "a banned person's reply to a linked note": [
    ...linkedToRead,
    [...post("ben", "read/a", { replyTo: 1 }), MAY_BE_REFUSED],
  ],
  "an edit of a pinned note": [
    post("ann", "open/a"),
    post("rita", "read/a"),
    ["ann", "link", { from: "1", kind: "pinned-in", to: "read" }],
    ["rita", "approveLink", { id: 3 }],
    edit("ann"),
  ],
  "a page that moves under review": [
    post("ann", "open/a"),
    ["admin", "movePage", { from: "open/a", to: "read/a" }],
  ],
  "the reason of an award": [["ben", "award", { target: "ann", reason: "spam" }]],
  "a handle": [["anonymous", "signUp", { handle: "spam" }, MAY_BE_REFUSED]],
  "the handle of an account that is hammered": [["anonymous", "signUp", { handle: true }]],
  "a page's key": [post("anonymous", "open/a", { key: "spam" })],
  "a pattern that a private group closed before it gave up its claim": [
    ["sam", "switchPages", { verb: "close", pattern: "staff/*", isMarked: true }],
    setStaff({ pages: ["hr/*"] }),
  ],
  "the title, the quotes and the feedback of a private page that is gone": [
    ["admin", "scan", {}],
    post("mia", "staff/a", { kind: "correction", source: SOURCE }),
    ["mia", "feedback", { page: "staff/a", helpful: false }],
    ["admin", "scan", { without: "staff/a" }],
  ],
  "the feedback on a private page that moves to a public key": [
    post("mia", "staff/a"),
    ["mia", "feedback", { page: "staff/a", helpful: false, via: "form" }],
    ["admin", "movePage", { from: "staff/a", to: "open/a" }],
  ],
  "a writer, who is not reviewed, and settles notes but does not moderate them": [
    post("rae", "read/a", { kind: "correction" }),
    ["rae", "settle", { verb: "resolve", id: 1 }],
    ["stu", "settle", { verb: "reopen", id: 1 }, MAY_BE_REFUSED],
    post("ann", "read/a", { source: SOURCE }),
    ["rae", "decide", { verb: "approve", id: 2 }, MAY_BE_REFUSED],
  ],
};

for (const [name, steps] of Object.entries(STORIES)) {
  test(`the rules hold for ${name}`, async (t) => {
    const { world, acts, take, finish } = await newRun(t);
    const actions = [];
    for (const [who, what, values, mayBeRefused] of steps) {
      const start = world.site.revision() + 1;
      const result = await take(who, what, {
        ...values,
        ...(values.action < 0 && { action: actions.at(values.action) }),
        ...(values.files === "all" && { files: acts.uploads() }),
      });
      assert.ok(result || mayBeRefused, `${who} could not ${what}`);
      actions.push(start);
    }
    await finish();
  });
}
