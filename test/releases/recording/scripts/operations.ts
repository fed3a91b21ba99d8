import { COMMUNITY_STEPS } from "./community.ts";
import { MODERATION_STEPS, SPAM_STEPS } from "./moderation.ts";
import { newMaster, OLD_NOTES, operation, request, tokenOf, withToken } from "./steps.ts";

const POST = "POST /api/v1/notes";

/** Every command that has a route. Notes 3 to 5 are on `guide`, and 6 is on `faq`. */
export const OPERATIONS_SCRIPT = [
  ...newMaster(),
  ...OLD_NOTES,
  tokenOf("admin"),
  { serve: true },
  operation("user add", { handle: "ada", email: "ada@example.org" }),
  operation("user add", { handle: "bob", role: "moderator", kind: "person" }),
  operation("user add", { handle: "eve" }, { dryRun: true }),
  operation("user add", { handle: "eve" }),
  operation("user token", { handle: "ada", label: "Laptop" }, { keep: { ada: "token" } }),
  operation("user token", { handle: "bob" }, { keep: { bob: "token" } }),
  operation("user token", { handle: "eve" }, { keep: { eve: "token" } }),
  withToken("ada", POST, { page: "guide", text: "A **tip**" }),
  withToken("ada", "PATCH /api/v1/notes/3", { text: "A **better** tip", baseVersion: 1 }),
  withToken("bob", POST, { page: "guide", text: "A reply", replyTo: 3 }),
  request("guest", POST, { json: { page: "guide", text: "Try these pills", name: "Guest" } }),
  withToken("eve", POST, { page: "faq", text: "Visit my shop" }),
  withToken("bob", "POST /api/v1/notes/3/votes", { direction: "up" }),
  withToken("eve", "POST /api/v1/notes/3/votes", { direction: "down" }),
  request("reader", "POST /api/v1/notes/5/votes", { json: { direction: "down" } }),
  withToken("ada", "POST /api/v1/notes/5/flags", { reason: "other", details: "Off topic" }),
  ...MODERATION_STEPS,
  ...COMMUNITY_STEPS,
  ...SPAM_STEPS,
];
