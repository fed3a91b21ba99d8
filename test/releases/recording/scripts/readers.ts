import { WEBHOOK_SECRET } from "../../session/neighbour.ts";
import { command, MIRROR, newMaster, request, tokenOf, withToken } from "./steps.ts";

const author = { "note-secret": "a secret of twenty letters or more", origin: MIRROR };
const GIT_REQUEST = { "content-type": "application/x-git-upload-pack-request" };
const PROOF = [
  request("guest", "GET /api/v1/challenge", { keep: { challenge: "" }, loose: ["maxnumber"] }),
  { solve: "$challenge" },
];

/** What the script, php.net's mirrors, git and a monitor ask, and what a webhook is told. */
export const READERS_SCRIPT = [
  ...newMaster({
    human_check: true,
    phpnet: true,
    phpnet_mirrors: ["192.0.2.0/24"],
    rewrites: [{ from: "^/v\\d+/", to: "/" }],
    webhooks: [{ url: "$neighbour/hook", secret: WEBHOOK_SECRET }],
  }),
  command("user add ada --email ada@example.org"),
  tokenOf("ada"),
  tokenOf("admin"),
  { serve: true },
  request("guest", "POST /api/v1/preview", { json: { text: "A **tip** with `code`" } }),
  ...PROOF,
  request("guest", "POST /api/v1/notes?include=article", {
    headers: author,
    json: {
      page: `${MIRROR}/v2/guide.html`,
      text: "A tip",
      name: "Guest",
      email: "guest@example.org",
      proof: "$proof",
      website: "",
    },
  }),
  request("guest", "POST /api/v1/notes", {
    json: { page: "guide", text: "Again", proof: "$proof" },
    refused: "human_check_expired",
  }),
  request("guest", "PATCH /api/v1/notes/1?include=article", {
    headers: author,
    json: { text: "A better tip", baseVersion: 1 },
  }),
  withToken("ada", "GET /api/v1/me"),
  request("guest", "GET /api/v1/me"),
  withToken("ada", "POST /api/v1/files?name=data.txt", undefined, {
    bytes: "Some bytes",
    keep: { file: "file" },
  }),
  withToken("ada", "POST /api/v1/notes", {
    page: "guide",
    text: "A reply",
    replyTo: 1,
    attachments: [{ file: "$file", alt: "Data" }],
    points: 2,
    opinion: "up",
    notify: true,
  }),
  ...["up", "none", "down"].map((direction) =>
    request("reader", "POST /api/v1/notes/1/votes", { json: { direction } }),
  ),
  ...PROOF,
  request("reader", "POST /api/v1/notes/2/flags", {
    json: { reason: "spam", details: "An ad", name: "R", email: "r@example.org", proof: "$proof" },
  }),
  withToken("admin", "GET /api/v1/flags"),
  request("reader", "GET /api/v1/notes?page=guide", {
    keep: { path: "notes.1.attachments.0.file" },
  }),
  request("reader", "GET /$path", { shows: ["Some bytes"] }),
  request("guest", "DELETE /api/v1/notes/1", { headers: author }),
  request("guest", "GET /api/v1/notes/1", { headers: author }),
  request("reader", "GET /api/v1/notes?page=guide"),
  request("reader", "OPTIONS /api/v1/notes", {
    headers: { origin: MIRROR, "access-control-request-method": "POST" },
  }),
  withToken("admin", "POST /api/v1/notes/2/unflag"),
  ...["note.posted", "note.edited", "flag.raised", "note.removed", "flag.closed"].map(
    (webhook) => ({
      webhook,
    }),
  ),

  request("php", "POST /entry/user-note.php", {
    form: { user: "Rasmus", note: "<?php 1; ?>", sect: "function.echo", ip: "198.51.100.1" },
  }),
  request("php", "POST /entry/user-notes-vote.php", {
    form: { noteid: 3, sect: "function.echo", vote: "up", ip: "198.51.100.2" },
  }),
  request("php", "POST /entry/user-notes-vote.php", { form: { noteid: 9, vote: "up" } }),
  withToken("admin", "GET /api/v1/notes/3/dossier"),
  command("policy add word pills --do reject --yes"),
  request("php", "POST /entry/user-note.php", {
    form: { note: "Cheap pills", sect: "function.echo", ip: "198.51.100.3" },
    shows: ["[SPAM WORD]"],
  }),

  request("git", "GET /bundle.git/wait?after=0"),
  request("git", "GET /bundle.git/info/refs?service=git-upload-pack", {
    shows: ["refs/heads/main"],
  }),
  request("git", "POST /bundle.git/git-upload-pack", { bytes: "0000", headers: GIT_REQUEST }),
  request("git", "POST /bundle.git/git-receive-pack", { refused: "forbidden" }),
  request("monitor", "GET /healthz"),
  request("monitor", "GET /openapi.json", { loose: ["components", "info", "paths"] }),
  withToken("admin", "GET /metrics"),
];
