// An example of every command and route. The tests beside this file fail for a missing one, and take
// each row through the same checks: who may do it, that its answers are as OpenAPI says, and that
// its undo puts the tables back. test/gate/model.test.ts draws its command at random.
//
// Note 1 is `other`'s, and the pending link 2 is a request of theirs to join the group g. CASE is the
// hammer of an IP address. ME stands for the caller's own handle, and MINE for their own note.
// ANSWER is a reply to a question of `other`'s, and RESOLVED a correction. The pages old/* are closed.

import { ROLES } from "../../src/core/roles.ts";
import { sha256 } from "../../src/system/digest.ts";

export const ACTORS = ["anonymous", ...ROLES, "mirror"];

const from = (role) => ROLES.slice(ROLES.indexOf(role));
const ANYONE = ACTORS;
/** For a private group: to everyone else, it does not exist. */
const HIDDEN = { deniedAs: "not_found" };
const IN_PERSON = from("banned");
const CONTRIBUTORS = ["anonymous", ...from("reader"), "mirror"];

export const SCANNED_TEXT = "The text of the page";
const SCANNED_PAGE = { url: "/a.html", title: "A", language: "en", digest: sha256(SCANNED_TEXT) };

/**
 * `[command and its arguments, route, its body, who may, more]`. In `more`, `gives` is part of the
 * creator's answer, `stopped` the refusal that someone who has the permission meets next, and
 * `moderatorsUndo` says that the site's moderators may take back what only an owner may do.
 */
export const EXAMPLES = [
  ["note add a --text x", "POST /notes", { page: "a", text: "x" }, CONTRIBUTORS],
  ["note edit 1 --text y", "PATCH /notes/1", { text: "y", baseVersion: 1 }, from("moderator")],
  [
    "note edit MINE --text y",
    "PATCH /notes/MINE",
    { text: "y", baseVersion: 1 },
    [...from("reader"), "mirror"],
  ],
  ["note delete 1", "DELETE /notes/1", null, from("moderator")],
  ["note delete MINE", "DELETE /notes/MINE", null, from("reader")],
  ["note history 1", "GET /notes/1/versions", null, from("moderator")],
  ...["approve", "hold", "unflag", "reject", "restore", "unpin", "lock", "unlock"].map((verb) => [
    `note ${verb} 1`,
    `POST /notes/1/${verb}`,
    null,
    from("moderator"),
  ]),
  ["note reply 1 --text x", "POST /notes/1/replies", { text: "x" }, from("writer")],
  ["settings list", "GET /settings", null, from("owner")],
  [
    "settings set pushes_per_minute 3",
    "PUT /settings/pushes_per_minute",
    { value: "3" },
    from("owner"),
  ],
  ["user list", "GET /users", null, from("moderator")],
  ["user name ME Ann", "PUT /users/ME/name", { name: "Ann" }, from("reader")],
  [
    "user confirm-email a@b.example",
    "POST /me/email-confirmations",
    { email: "a@b.example" },
    from("reader"),
  ],
  ["invitation add owner", "POST /invitations", { role: "owner" }, from("owner")],
  ...[
    ["invitation add moderator", "POST /invitations", { role: "moderator" }],
    ["invitation list", "GET /invitations", null],
    ["invitation revoke INVITATION", "DELETE /invitations/INVITATION", null],
  ].map((row) => [...row, from("member-moderator")]),
  ["note pin 1", "POST /notes/1/pin", null, from("moderator"), { gives: { pinned: true } }],
  ...[
    [
      "note resolve 1 --url https://example.org/1",
      "POST /notes/1/resolve",
      { url: "https://example.org/1" },
    ],
    ["note dismiss 1", "POST /notes/1/dismiss", null],
    ["note reopen RESOLVED", "POST /notes/RESOLVED/reopen", null],
    ["inbox", "GET /inbox", null],
    ["feedback dismiss a", "POST /feedback/dismiss", { page: "a" }],
    ["mail subscribe posts", "PUT /subscriptions/posts", null],
  ].map((row) => [...row, from("writer")]),
  ["note answer ANSWER", "POST /notes/ANSWER/answer", null, from("writer")],
  ["feedback add a --helpful", "POST /feedback", { page: "a", helpful: true }, CONTRIBUTORS],
  ["feedback erase FEEDBACK", "POST /feedback/FEEDBACK/erase", null, from("owner")],
  ["page move a b", "POST /page-moves", { from: "a", to: "b" }, from("moderator")],
  ...[
    [null, "POST /notes/1/delete", { reason: "spam" }],
    ["note move 1 b", "POST /notes/1/move", { to: "b" }],
    ["note revert 1 1 --lock", "POST /notes/1/revert", { version: 1 }],
    ["note bulk pin 1", "POST /decisions", { verb: "pin", ids: [1] }],
    ["note show 1", "GET /notes/1/dossier", null],
    ["page past a 2040-01-01", "GET /past?page=a&at=2040-01-01", null],
    ["page close a*", "POST /pages/close", { pattern: "a*" }],
    ["page open old/a", "POST /pages/open", { pattern: "old/a" }],
    ["page list", "GET /pages", null],
    ["page orphans", "GET /orphans", null],
    ["scan SITE", "POST /scans", { base: "/", pages: [SCANNED_PAGE] }],
    [null, "POST /scans/texts", { texts: ["The text"] }],
    ["votes list 1", "GET /notes/1/votes", null],
    ["votes top", "GET /voters", null],
    ["votes void --note 1", "POST /votes/void", { note: 1 }],
    ["hammer other", "POST /hammer", { handle: "other", yes: true }],
    ["undo CASE", "POST /actions/CASE/undo", null],
    ["prune", "POST /prune", null],
    ["case list", "GET /cases", null],
    ["case show CASE", "GET /cases/CASE", null],
    [
      "policy add word x --do hold",
      "POST /policies",
      { kind: "word", value: "else", do: "hold", yes: true },
    ],
    ["policy remove 1", "POST /policies/remove", { ids: [1], yes: true }],
    ["policy list", "GET /policies", null],
    ["policy update theirs", "POST /lists/theirs/update", null],
    ["policy accept theirs", "POST /lists/theirs/accept", null],
    ["spam status", "GET /filter", null],
    ["spam train LABELS", null, null],
    ["spam evaluate LABELS", null, null],
    ["mail subscribe flags", "PUT /subscriptions/flags", null],
    ...["flags", "queue", "search", "log", "dashboard", "status"].map((name) => [
      name,
      `GET /${name}`,
      null,
    ]),
  ].map((row) => [...row, from("moderator")]),
  ["policy share local", "POST /lists/local/share", null, from("owner")],
  ["policy unshare local", "POST /lists/local/unshare", { yes: true }, from("owner")],
  ["policy subscribe LIST --key KEY", "POST /lists", { url: "LIST", key: "KEY" }, from("owner")],
  ["policy unsubscribe theirs", "POST /lists/theirs/unsubscribe", null, from("owner")],
  [
    "award other up 1",
    "POST /opinions",
    { target: "other", kind: "up", points: 1 },
    from("reader"),
  ],
  [
    "award other up 1 --from site",
    "POST /opinions",
    { target: "other", kind: "up", points: 1, from: "site" },
    from("owner"),
    { moderatorsUndo: true },
  ],
  ["withdraw OPINION", "DELETE /opinions/OPINION", null, from("moderator")],
  ["points other", "GET /points?target=other", null, ANYONE],
  ["points group:secret", "GET /points?target=group:secret", null, from("owner"), HIDDEN],
  ...["hide", "approve"].map((verb) => [
    `reason ${verb} OPINION`,
    `POST /opinions/OPINION/reason/${verb}`,
    null,
    from("moderator"),
  ]),
  ["ceremony", "POST /ceremonies", null, from("owner")],
  ["user bonus other 1", "POST /users/other/bonuses", { points: 1 }, from("owner")],
  ["group points g --price 1", "PATCH /groups/g/points", { price: 1 }, from("owner")],
  ["meta draw site", "GET /groups/site/draw", null, from("meta-moderator")],
  [
    "meta rate site TICKET up",
    "POST /groups/site/ratings",
    { ticket: "TICKET", kind: "up" },
    from("meta-moderator"),
  ],
  ["meta records site", "GET /groups/site/records", null, from("owner")],
  ["note attach MINE NOTES", null, null, from("reader")],
  ["note detach 1 1", "DELETE /notes/1/attachments/1", null, from("moderator")],
  [null, "PUT /notes/MINE/attachments", { attachments: [] }, [...from("reader"), "mirror"]],
  [null, "POST /files?dryRun=true", "some bytes", [...from("reader"), "mirror"]],
  [null, "POST /files", "some bytes", [...from("reader"), "mirror"]],
  ["case ban CASE", "POST /cases/CASE/ban", null, from("owner")],
  ["case erase CASE", "POST /cases/CASE/erase", null, from("owner")],
  ["note erase MINE", "POST /notes/MINE/erase", null, from("owner")],
  ["user erase other", "POST /users/other/erase", null, from("owner")],
  ["user erase ME", "POST /users/ME/erase", null, IN_PERSON, { stopped: { creator: "conflict" } }],
  ["user data ME", "GET /users/ME/data", null, IN_PERSON],
  ["user data other", "GET /users/other/data", null, ["creator"]],
  ["mail list", "GET /subscriptions", null, IN_PERSON],
  ["mail unsubscribe flags", "DELETE /subscriptions/flags", null, IN_PERSON],
  ["mail test a@b.example", "POST /mail/test", { email: "a@b.example" }, from("owner")],
  ["mirrors", "GET /mirrors", null, from("owner")],
  ["webhook test", "POST /webhooks/test", null, from("owner")],
  ["following", "GET /following", null, IN_PERSON],
  ["user add new", "POST /users", { handle: "new" }, from("member-moderator")],
  ["user add new --role owner", "POST /users", { handle: "new", role: "owner" }, from("owner")],
  ["user show other", "GET /users/other", null, ANYONE],
  ["user email ME a@b.example", "PUT /users/ME/email", { email: "a@b.example" }, ["creator"]],
  ["user link ME", "POST /users/ME/sign-in-links", null, IN_PERSON],
  ["user link other", "POST /users/other/sign-in-links", null, ["creator"]],
  ["user token ME", "POST /users/ME/tokens", {}, IN_PERSON],
  ["user token other", "POST /users/other/tokens", {}, ["creator"]],
  ["user sign-ins ME", "GET /users/ME/sign-ins", null, IN_PERSON],
  ["user sign-ins other", "GET /users/other/sign-ins", null, ["creator"]],
  ["user revoke other 1", "DELETE /users/other/sign-ins/1", null, ["creator"]],
  ["group add new", "POST /groups", { name: "new" }, from("owner")],
  ["group set g --private", "PATCH /groups/g", { private: true }, from("owner")],
  ["group list", "GET /groups", null, ANYONE],
  ["group show g", "GET /groups/g", null, ANYONE],
  ["group show secret", "GET /groups/secret", null, from("owner"), HIDDEN],
  ["group notes g", "GET /groups/g/notes", null, ANYONE],
  ["group notes secret", "GET /groups/secret/notes", null, from("owner"), HIDDEN],
  [
    "group role g other member",
    "PUT /groups/g/roles/other",
    { role: "member" },
    from("member-moderator"),
  ],
  ["group role g other creator", "PUT /groups/g/roles/other", { role: "creator" }, ["creator"]],
  ["group wildcard g member *", "PUT /groups/g/wildcards/member", { wildcard: "*" }, from("owner")],
  ["group join g", "POST /groups/g/join", null, from("reader")],
  [
    "link add ME friend other",
    "POST /links",
    { from: "ME", kind: "friend", to: "other" },
    from("reader"),
  ],
  [
    "link add 1 pinned-in g",
    "POST /links",
    { from: "1", kind: "pinned-in", to: "g" },
    from("moderator"),
  ],
  ["link approve 2", "POST /links/2/approve", null, from("member-moderator")],
  ["link withdraw 2", "POST /links/2/withdraw", null, from("member-moderator")],
  ["link delete 2", "DELETE /links/2", null, from("member-moderator")],
  ["link list", "GET /links", null, IN_PERSON],
  [null, "GET /notes?page=a", null, ANYONE],
  [null, "GET /notes/1", null, ANYONE],
  [
    "note vote 1 up",
    "POST /notes/1/votes",
    { direction: "up" },
    CONTRIBUTORS,
    { gives: { up: 1, down: 0 } },
  ],
  ["note flag 1 --reason spam", "POST /notes/1/flags", { reason: "spam" }, CONTRIBUTORS],
  [null, "POST /preview", { text: "x" }, ANYONE],
  [null, "GET /challenge", null, ANYONE],
  [null, "GET /me", null, ANYONE],
  ["import NOTES", null, null, from("owner")],
  ["publish", null, null, from("owner")],
  ["export COPY", null, null, from("owner")],
  ["key rotate", null, null, ["creator"]],
  ["backup BACKUP", null, null, ["creator"]],
  ["rebuild", null, null, from("owner")],
  ["verify", null, null, IN_PERSON],
];

/** These act as no account: whoever can reach the files may run them. */
export const COMMANDS_WITHOUT_ACCOUNT = ["init", "serve", "pull", "inject", "restore", "doctor"];

const WISH = new URLSearchParams({
  client_id: "https://mirror.example",
  redirect_uri: "https://mirror.example/notes/sign-in.html",
  response_type: "code",
  code_challenge: "c".repeat(43),
  code_challenge_method: "S256",
});

/** `[route, its form, who may]`, for all that is not the API. These are tried with a cookie. */
export const PAGES = [
  ...[
    ...["/", "/groups", "/groups/g", "/people/other", "/notes?page=a", "/embed.css", "/master.css"],
    ...["/mirror", "/mirror.cjs", "/mirrornotes_mkdocs.py", "/mirrornotes_sphinx.py", "/icon.svg"],
    ...[
      "/bundle/embed.js",
      "/feed.atom",
      "/healthz",
      "/openapi.json",
      "/.well-known/oauth-authorization-server",
    ],
    ...[
      "/lists/local.git/info/refs?service=git-upload-pack",
      "/bundle.git/wait",
      "/bundle.git/info/refs?service=git-upload-pack",
    ],
    ...[
      "/?q=note",
      "/invitation?token=INVITED",
      "/sign-in",
      "/sign-in/link?token=LINK",
      "/admin.css",
      "/admin.js",
      "/points",
      "/points?target=note:1",
      "/FILE",
    ],
  ].map((path) => [`GET ${path}`, null, ANYONE]),
  ["GET /groups/secret", null, from("owner"), HIDDEN],
  ["GET /account", null, IN_PERSON],
  ["GET /account/data.json", null, IN_PERSON],
  ["GET /admin", null, from("writer")],
  ["GET /admin/inbox", null, from("writer")],
  ...[
    "/people",
    "/pages",
    "/notes",
    "/notes/1",
    "/voters",
    "/hammer?note=1",
    "/cases",
    "/cases/CASE",
    "/policies",
    "/dashboard",
    "/dashboard/prune",
    "/meta",
    "/log",
    "/log/past",
  ].map((path) => [`GET /admin${path}`, null, from("moderator")]),
  ...["/start", "/settings", "/transfer", "/transfer/import"].map((path) => [
    `GET /admin${path}`,
    null,
    from("owner"),
  ]),
  ["POST /admin/settings", "pushes_per_minute=4", from("owner")],
  ["POST /admin/transfer/export", "content=csv", from("owner")],
  [
    "POST /admin/transfer",
    "",
    from("owner"),
    { stopped: { owner: "status 400", creator: "status 400" } },
  ],
  [
    "POST /admin/transfer/import",
    "upload=x&step=check",
    from("owner"),
    { stopped: { owner: "not_found", creator: "not_found" } },
  ],
  ["POST /admin/people/invite", "role=moderator", from("member-moderator")],
  ["POST /account/sign-in-link", "handle=ME", IN_PERSON],
  ["GET /following", null, IN_PERSON],
  [`GET /oauth/authorize?${WISH}`, null, IN_PERSON],
  ["POST /oauth/authorize", `${WISH}&allowed=true`, IN_PERSON],
  ["POST /oauth/revoke", "token=unknown", ANYONE],
  ["POST /forms/notes", "page=a&text=x", CONTRIBUTORS],
  ["POST /forms/notes/1", "do=up", CONTRIBUTORS],
  ["POST /forms/feedback", "page=a&do=no", CONTRIBUTORS],
  ["POST /sign-in", "email=a@b.example", CONTRIBUTORS],
  ["POST /sign-in/link", "token=LINK", ANYONE],
  // It takes a token, and looks at no cookie.
  ["GET /metrics", null, []],
  ["POST /sign-out", "", ANYONE],
  ["POST /do", "operation=note+pin&id=1", from("moderator")],
  ["POST /do", "operation=group+add&name=new", from("owner")],
];

/**
 * `[route, its form, the status that everyone gets]`. No account opens these. They take a code, a
 * provider, a file or git, and have tests of their own.
 */
export const PAGES_WITHOUT_ACCOUNT = [
  ["POST /oauth/token", "grant_type=authorization_code&code=x", 400],
  ["POST /invitation", "token=x", 410],
  ["GET /account/email?token=x", null, 410],
  ["POST /account/email", "token=x", 410],
  ["GET /mail?token=x", null, 404],
  ["POST /mail?token=x", "", 404],
  ["POST /entry/user-note.php", "", 200],
  ["POST /entry/user-notes-vote.php", "", 200],
  ["GET /entry/user-note.php", null, 200],
  ["GET /entry/user-notes-vote.php", null, 200],
  ["POST /attach", "id=1", 400],
  ["POST /sign-in/none/start", "", 404],
  ["GET /sign-in/none/callback", null, 404],
  ["POST /bundle.git/git-upload-pack", "", 415],
  ["POST /bundle.git/changes/git-upload-pack", "", 415],
  ["GET /bundle.git/changes/info/refs?service=git-upload-pack", "", 404],
  ["POST /lists/local.git/git-upload-pack", "", 415],
  ["POST /bundle.git/git-receive-pack", "", 403],
];
