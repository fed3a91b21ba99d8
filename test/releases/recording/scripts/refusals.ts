import { command, newMaster, request, SETTINGS, tokenOf, withToken } from "./steps.ts";

const POST = "POST /api/v1/notes";
const secret = { "note-secret": "a secret of twenty letters or more" };

const refusedCommand = (refused, line, more) => command(line, { refused, ...more });
const refusedNote = (refused, fields, more) =>
  request("guest", POST, { json: { page: "guide", text: "Text", ...fields }, refused, ...more });
const refusedTo = (handle, refused, line, json, more) =>
  withToken(handle, line, json, { refused, ...more });

/** Each refusal that a caller can bring about, with its status or its exit code. */
export const REFUSALS_SCRIPT = [
  ...newMaster({ attachments: "pictures" }),
  command("user add ada"),
  tokenOf("ada"),
  tokenOf("admin"),
  command("note add guide --text Locked --as ada"),
  command("note lock 1"),
  command("policy add word pills --do reject --yes"),

  refusedCommand("usage", "note pin"),
  refusedCommand("note_not_found", "note pin 99"),
  refusedCommand("forbidden", "note pin 1 --as ada"),
  refusedCommand("no_instance", "status", { dir: "$folder/nowhere" }),
  refusedCommand("conflict", "init"),
  { write: "nonsense", content: "Neither notes nor a backup" },
  refusedCommand("invalid_import", "import $folder/nonsense"),
  refusedCommand("damaged", "restore $folder/nonsense", { dir: "$folder/other" }),
  refusedCommand("git_failed", "pull $folder/nowhere.git $folder/mirror"),
  command("publish"),
  refusedCommand(
    "invalid_bundle",
    `pull $folder/master/bundle.git $folder/mirror --key ed25519:${"A".repeat(43)}`,
  ),
  refusedCommand("command_failed", "pull $folder/master/bundle.git $folder/mirror --run false"),
  { write: "master/templates/bundle/note.hbs", content: "{{noSuchField}}" },
  refusedCommand("invalid_template", "publish"),
  { write: "master/templates/bundle/note.hbs", content: "{{id}}" },
  { settings: { sort: "by chance" } },
  refusedCommand("invalid_config", "status"),
  { settings: { ...SETTINGS, attachments: "pictures" } },

  { serve: true },
  refusedCommand("busy", "restore $folder/nonsense"),
  request("guest", POST, { json: { page: "guide", text: "Mine" }, headers: secret }),
  refusedNote("secret_used", {}, { headers: secret }),
  refusedNote("invalid_request", { text: 1 }),
  refusedNote("invalid_page", { page: "x".repeat(600) }),
  refusedNote("invalid_text", { text: "a\u0000b" }),
  refusedNote("empty_text", { text: " " }),
  refusedNote("invalid_name", { name: "x".repeat(101) }),
  refusedNote("invalid_email", { email: "nobody" }),
  refusedNote("invalid_reply", { page: "faq", replyTo: 1 }),
  refusedNote("note_not_found", { replyTo: 99 }),
  refusedNote("note_refused", { text: "Cheap pills" }),
  refusedNote("human_check_failed", { website: "A robot fills this in" }),
  refusedNote("invalid_token", {}, { token: "wrong" }),
  refusedNote("origin_not_registered", {}, { headers: { origin: "https://other.example" } }),
  refusedNote("unsupported_type", {}, { headers: { "content-type": "text/plain" } }),
  request("guest", "GET /api/v1/following", { refused: "sign_in_needed" }),
  request("guest", "GET /api/v1/nothing", { refused: "not_found" }),
  refusedTo("ada", "forbidden", "GET /api/v1/queue"),
  refusedTo("ada", "note_locked", "PATCH /api/v1/notes/1", { text: "New", baseVersion: 1 }),
  refusedTo("admin", "edit_conflict", "PATCH /api/v1/notes/2", { text: "New", baseVersion: 7 }),
  refusedTo("ada", "reason_needed", "POST /api/v1/notes/2/flags", {}),
  refusedTo("ada", "details_needed", "POST /api/v1/notes/2/flags", { reason: "other" }),
  refusedTo("ada", "text_too_long", "POST /api/v1/notes/2/flags", {
    reason: "other",
    details: "x".repeat(2001),
  }),
  withToken("ada", "POST /api/v1/notes/2/flags", { reason: "spam" }),
  refusedTo("ada", "already_flagged", "POST /api/v1/notes/2/flags", { reason: "spam" }),
  refusedTo("ada", "invalid_file", "POST /api/v1/files?name=a.txt", undefined, { bytes: "Text" }),
  refusedTo("ada", "not_enough_points", "POST /api/v1/opinions", {
    target: "admin",
    kind: "up",
    points: 99,
  }),
  refusedTo("admin", "invalid_handle", "POST /api/v1/users", { handle: "no handle" }),
  refusedTo("admin", "handle_taken", "POST /api/v1/users", { handle: "ada" }),
  refusedTo("admin", "conflict", "POST /api/v1/groups", { name: "site" }),
  refusedTo("admin", "invalid_wildcard", "PUT /api/v1/groups/site/wildcards/member", {
    wildcard: "(",
  }),
  refusedTo("admin", "invalid_policy", "POST /api/v1/policies", {
    kind: "address",
    value: "nowhere",
    do: "hold",
  }),
  refusedTo("admin", "invalid_list", "POST /api/v1/lists", {
    url: "$address/bundle.git",
    key: "$key",
    name: "theirs",
  }),

  // A page shows the status of its refusal, and not the code.
  request("guest", "GET /sign-in/link?token=old", { refused: 410 }),
  request("guest", "POST /sign-out", {
    form: {},
    headers: { origin: "https://other.example" },
    refused: 403,
  }),
  ...[{}, {}, {}, { refused: 429 }].map((outcome) =>
    request("guest", "POST /sign-in", { form: { email: "guest@example.org" }, ...outcome }),
  ),

  { settings: { ...SETTINGS, notes_per_hour: 1, points: false } },
  refusedNote("rate_limited", {}, { loose: ["minutes", "retry-after", "seconds"] }),
  refusedTo("admin", "points_off", "POST /api/v1/ceremonies", {}),
  { settings: { ...SETTINGS, human_check: true } },
  refusedNote("human_check_needed", {}),
];
