// How to draw each writing command at random: `[weight, (dice) => [who, act or operation, values]]`.
// An act is one of acts.ts. A route is sent as it stands.
import { z } from "zod";
import { OPERATIONS } from "../../../src/operations/all.ts";
import * as fields from "../../../src/operations/fields.ts";
import { plainField } from "../../../src/operations/from-text.ts";
import { EXAMPLES } from "../../operations/examples.ts";
import { PAGES, SPAM_WORD } from "./world.ts";

const DECISIONS = { approve: 6, hold: 3, unflag: 3, delete: 2, reject: 1, restore: 3, move: 4 };
const SWITCHES = { pin: 1, unpin: 1, lock: 1, unlock: 1 };
const VERBS = Object.keys({ ...DECISIONS, ...SWITCHES });
const ROLES = ["none", "banned", "member", "writer", "moderator"];
const PATTERNS = ["staff/*", "hr/*", "open/*", "read/*", "staff/a"];

/** At most one part is spam, so that each of them has to be screened by itself. */
function sourceOf(d) {
  const source = { exact: true, prefix: true, suffix: true, docsVersion: true };
  return { ...source, [d.pick(Object.keys(source))]: d.oneIn(3) ? "spam" : true };
}

const post = (via) => (d) => {
  const page = d.page();
  const more = {
    name: d.maybe(d.text()),
    key: d.oneIn(6) && d.text(),
    files: d.files(),
    alt: d.text(),
    kind: d.pick(["tip", "correction", "question"]),
    source: d.oneIn(2) ? sourceOf(d) : {},
  };
  return [d.writerOn(page), "post", { page, text: d.text(), via, ...more }];
};
const reply = (via) => (d) => {
  const { id, page } = d.shownNote();
  const source = d.oneIn(3) ? { docsVersion: d.text() } : {};
  return [d.writerOn(page), "post", { page, replyTo: id, text: d.text(), source, via }];
};
const feedback = (via) => (d) => {
  const page = d.page();
  return [d.writerOn(page), "feedback", { page, helpful: d.oneIn(3), via }];
};
const switchPages = (verb) =>
  byModerator("switchPages", (d) => ({ verb, pattern: d.pick(PATTERNS), isMarked: !d.oneIn(4) }));
const scan = (d) => [
  d.moderator(),
  "scan",
  { without: d.maybe(d.page()), keepsPassages: d.oneIn(2) },
];
const byAuthor = (act, values) => (d) => {
  const id = d.note();
  return [d.authorOf(id), act, { id, ...values(d) }];
};
const byModerator =
  (name, values = () => ({})) =>
  (d) => [d.moderator(), name, values(d)];
const byAnyone =
  (name, values = () => ({})) =>
  (d) => [d.anyone(), name, values(d)];
const ofOwnAccount =
  (name, values = () => ({})) =>
  (d) => {
    const who = d.person();
    return [who, name, { handle: who, ...values(d) }];
  };
const list = () => ({ list: "local" });

/** By the name of the operation, the route or the command that each one tries. */
const WRITTEN_STEPS = {
  "note add": [15, (d) => (d.oneIn(2) ? post : reply)(d.oneIn(5) ? "command" : "api")(d)],
  "POST /forms/notes": [2, post("form")],
  "POST /forms/notes/:id": [3, reply("form")],
  "note edit": [
    12,
    byAuthor("edit", (d) => ({ text: d.text(), via: d.oneIn(3) ? "command" : "api" })),
  ],
  "note flag": [
    4,
    byAnyone("note flag", (d) => ({ id: d.note(), reason: d.oneIn(4) ? "outdated" : "spam" })),
  ],
  "file upload": [
    3,
    (d) => [d.pick(["mia", "mia", "mirror", "ann"]), "upload", { name: d.text() }],
  ],
  "note attachments": [
    3,
    byAuthor("setAttachments", (d) => ({ files: d.files(1), alt: d.text() })),
  ],
  "note attach": [3, byAuthor("attach", (d) => ({ name: d.text(), alt: d.text() }))],
  "POST /attach": [1, byAuthor("attach", (d) => ({ name: d.text(), alt: d.text(), via: "form" }))],
  "note detach": [1, byAuthor("note detach", () => ({ position: 1 }))],
  "note revert": [
    2,
    byModerator("revert", (d) => ({ id: d.note(), version: d.pick([1, 2]), lock: d.oneIn(3) })),
  ],
  ...Object.fromEntries(
    Object.entries({ ...DECISIONS, ...SWITCHES }).map(([verb, weight]) => [
      `note ${verb}`,
      [
        weight,
        (d) => {
          const id = d.note();
          const who = verb === "delete" && d.oneIn(3) ? d.authorOf(id) : d.moderator();
          return [who, "decide", { verb, id, to: d.page() }];
        },
      ],
    ]),
  ),
  "note bulk": [
    2,
    byModerator("bulk", (d) => ({ verb: d.pick(VERBS), ids: [d.note(), d.note()], to: d.page() })),
  ],

  ...Object.fromEntries(
    ["resolve", "dismiss", "reopen"].map((verb) => [
      `note ${verb}`,
      [1.5, (d) => [d.writer(), "settle", { verb, id: d.note() }]],
    ]),
  ),
  "note reply": [1.5, (d) => [d.writer(), "replyAsStaff", { id: d.note(), text: d.text() }]],
  "note answer": [1, (d) => [d.writer(), "note answer", { id: d.reply() }]],
  "feedback add": [3, feedback("api")],
  "POST /forms/feedback": [1, feedback("form")],
  "feedback dismiss": [0.5, (d) => [d.writer(), "feedback dismiss", { page: d.page() }]],
  "feedback erase": [0.2, byModerator("feedback erase", (d) => ({ id: d.feedback() }))],
  "scan record": [2, scan],
  "scan upload": [0.2, scan],
  "page close": [2, switchPages("close")],
  "page open": [1, switchPages("open")],

  "page move": [
    4,
    byModerator("movePage", (d) =>
      d.oneIn(3)
        ? { from: d.pick(["staff/*", "open/*", "*/a"]), to: d.pick(["hr/*", "read/*", "staff/*"]) }
        : { from: d.page(), to: d.page() },
    ),
  ],
  undo: [
    14,
    byModerator("undo", (d) => ({ action: d.action(), note: d.oneIn(6) ? [d.note()] : undefined })),
  ],

  "link add": [
    8,
    (d) => {
      const id = d.note();
      const [kind, to] = d.pick([
        ...Array(4).fill(["on-page", d.page()]),
        ["in-group", d.group()],
        ["pinned-in", d.group()],
        ["pinned-by", d.authorOf(id)],
        ["co-owner", d.person()],
      ]);
      const ends = kind === "co-owner" ? { from: to, to: `${id}` } : { from: `${id}`, to };
      return [d.oneIn(4) ? d.moderator() : d.authorOf(id), "link", { kind, ...ends }];
    },
  ],
  "link approve": [
    6,
    (d) => [d.oneIn(3) ? d.person() : d.moderator(), "approveLink", { id: d.link() }],
  ],
  "link withdraw": [1, byModerator("link withdraw", (d) => ({ id: d.link() }))],
  "link delete": [1, byModerator("link delete", (d) => ({ id: d.link() }))],

  "group add": [
    0.5,
    byModerator("addGroup", (d) => ({
      name: d.pick(["one", "two"]),
      pages: [d.pick(PATTERNS)],
      private: d.oneIn(2),
      approveOthers: d.oneIn(2),
    })),
  ],
  "group set": [
    5,
    byModerator("setGroup", (d) => ({
      group: d.oneIn(4) ? d.group() : "staff",
      ...d.pick([
        { pages: [d.pick(PATTERNS)] },
        { pages: ["staff/*"] },
        { private: true },
        { private: false },
        { description: true },
        { approveOthers: d.oneIn(2) },
      ]),
    })),
  ],
  "group role": [
    1,
    byModerator("group role", (d) => ({
      group: d.group(),
      handle: d.person(),
      role: d.pick(ROLES),
    })),
  ],
  // Not `*`, with which an owner lets everybody read a private group on the master.
  "group wildcard": [
    0.3,
    byModerator("group wildcard", (d) => ({
      group: d.group(),
      role: "member",
      wildcard: `@${d.person()}`,
    })),
  ],

  "group points": [
    0.3,
    byModerator("group points", (d) => ({ group: d.group(), price: d.pick([0, 1]) })),
  ],

  "policy add": [
    4,
    byModerator("policy add", (d) => ({
      do: "hold",
      ...d.pick([
        { kind: "word", value: d.markerOf(d.note()) },
        { kind: "word", value: d.pick(["unrelated", SPAM_WORD]) },
        { kind: "account", value: d.person() },
      ]),
    })),
  ],
  "policy remove": [3, byModerator("policy remove", (d) => ({ ids: [d.policy()] }))],
  "policy share": [0.2, byModerator("policy share", list)],
  "policy unshare": [0.2, byModerator("policy unshare", list)],
  "policy subscribe": [
    0.3,
    byModerator("policy subscribe", (d) => ({ ...d.sharedList(), name: "theirs" })),
  ],
  ...Object.fromEntries(
    ["unsubscribe", "update", "accept"].map((verb) => [
      `policy ${verb}`,
      [0.2, byModerator(`policy ${verb}`, () => ({ list: "theirs" }))],
    ]),
  ),
  hammer: [0.7, byModerator("hammer", (d) => ({ note: d.note(), replies: d.oneIn(2) }))],
  "case ban": [0.2, byModerator("case ban", (d) => ({ id: d.case() }))],
  "case erase": [0.2, byModerator("case erase", (d) => ({ id: d.case() }))],

  "votes void": [0.2, byModerator("votes void", (d) => ({ note: d.note() }))],

  award: [
    4,
    (d) => [
      d.person(),
      "award",
      {
        target: d.pick([d.person(), `note:${d.note()}`, `page:${d.page()}`, `group:${d.group()}`]),
        reason: d.text(),
      },
    ],
  ],
  withdraw: [0.3, byModerator("withdraw", (d) => ({ id: d.opinion() }))],
  "reason hide": [0.5, byModerator("reason hide", (d) => ({ id: d.opinion() }))],
  "reason approve": [0.5, byModerator("approveReason", (d) => ({ id: d.opinion() }))],

  "meta rate": [
    0.2,
    (d) => ["admin", "meta rate", { group: "site", ticket: d.ticket(), kind: "up" }],
  ],

  "POST /sign-in/link": [1, (d) => ["anonymous", "signUp", { handle: d.text() }]],
  "POST /sign-in": [
    0.2,
    (d) => [d.anyone(), "POST /sign-in", { form: { email: "new@example.org" } }],
  ],
  "user add": [0.2, byModerator("user add", (d) => ({ handle: d.pick(["cal", "dee"]) }))],
  "user erase": [0.2, ofOwnAccount("user erase")],
  "user email": [
    0.2,
    byModerator("user email", (d) => ({ handle: d.person(), email: "other@example.org" })),
  ],
  "user name": [1, (d) => [d.person(), "rename", { name: d.text() }]],
  "user confirm-email": [
    0.2,
    (d) => [d.person(), "user confirm-email", { email: "new@example.org" }],
  ],
  "invitation add": [
    0.2,
    byModerator("invitation add", (d) => ({ role: "member", group: d.group() })),
  ],
  "user link": [0.2, ofOwnAccount("user link")],
  "user token": [0.2, ofOwnAccount("user token")],
  "user revoke": [0.2, ofOwnAccount("user revoke", (d) => ({ id: d.credential() }))],
  import: [
    1.5,
    (d) => [
      "admin",
      "import",
      {
        page: d.pick(PAGES),
        isPrivate: d.oneIn(2),
        status: d.pick(["visible", "pending", "removed"]),
      },
    ],
  ],
};

const KNOWN_FIELDS = new Map([
  [fields.id, (d) => d.note()],
  [fields.page, (d) => d.page()],
  [fields.group, (d) => d.group()],
  [fields.handle, (d) => d.person()],
]);

/** How to draw a field, unless it takes a text, for which only a person can say what the model expects. */
function drawingOf(field) {
  const plain = plainField(field);
  if (KNOWN_FIELDS.has(field)) return KNOWN_FIELDS.get(field);
  if (plain instanceof z.ZodEnum) return (d) => d.pick(plain.options);
  if (plain instanceof z.ZodBoolean) return (d) => !d.oneIn(3);
  if (plain instanceof z.ZodNumber) return (d) => d.pick([1, 2]);
  if (plain instanceof z.ZodISODate) return (d) => d.pick(["2020-01-31", "2030-05-10"]);
  return plain.element instanceof z.ZodNumber ? (d) => [d.note()] : undefined;
}

/** An operation that has an example and takes no text needs no step of its own. */
function plainStepsOf({ name, writes, fields: own }) {
  const drawings = Object.entries(own).map(([field, schema]) => [field, drawingOf(schema)]);
  const hasExample = EXAMPLES.some(([line]) => `${line} `.startsWith(`${name} `));
  if (!writes || !hasExample || drawings.some(([, draw]) => !draw)) return [];
  const values = (d) => Object.fromEntries(drawings.map(([field, draw]) => [field, draw(d)]));
  return [[name, [0.3, (d) => [d.oneIn(2) ? d.moderator() : d.anyone(), name, values(d)]]]];
}

export const STEPS = { ...Object.fromEntries(OPERATIONS.flatMap(plainStepsOf)), ...WRITTEN_STEPS };

/** What can write, and is not drawn, with the reason. */
export const NOT_DRAWN = {
  "it runs an operation, or a command, that is drawn": [
    "POST /do",
    "POST /admin/people/invite",
    "POST /admin/transfer/import",
    "scan",
    "POST /entry/user-note.php",
    "POST /entry/user-notes-vote.php",
  ],
  "it stores nothing but credentials or a choice of mail": [
    "POST /sign-out",
    "POST /sign-in/:provider/start",
    "POST /oauth/authorize",
    "POST /oauth/token",
    "POST /oauth/revoke",
    "POST /mail",
    "POST /account/sign-in-link",
  ],
  "it takes a link that was mailed or handed over, and has tests of its own": [
    "POST /account/email",
    "POST /invitation",
  ],
  "it changes the settings, which the model takes as given": [
    "settings set",
    "POST /admin/settings",
  ],
  "it only reads": [
    "POST /bundle.git/git-upload-pack",
    "POST /bundle.git/changes/git-upload-pack",
    "POST /bundle.git/git-receive-pack",
    "POST /lists/:list.git/git-upload-pack",
    "POST /admin/transfer/export",
    ...["export", "backup", "verify", "doctor", "spam evaluate"],
  ],
  "it follows every step": ["publish"],
  "it changes no note, and nothing that decides who sees one": [
    "POST /admin/transfer",
    "rebuild",
    "key rotate",
    "spam train",
    "mail test",
    "webhook test",
  ],
  "it makes or runs a master, or works on a mirror": ["init", "restore", "serve", "pull", "inject"],
};
