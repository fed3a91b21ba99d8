import { text } from "node:stream/consumers";
import { deliverToAkismet } from "../../src/notify/akismet.ts";
import { newSite, reader } from "./master.ts";
import { listen } from "./server.ts";

export const KEY = "0123456789ab";
/** The name for which Akismet's docs promise the answer "true". */
export const SPAMMER = "akismet-guaranteed-spam";

/** As Akismet's OpenAPI description has it: a fault is a 200 too. */
function answerTo(method, form) {
  const required = ["api_key", "blog", ...(method === "verify-key" ? [] : ["user_ip"])];
  const missing = required.find((name) => !form[name]);
  if (missing) {
    const headers = { "X-akismet-debug-help": `Empty "${missing}" value` };
    return { body: `Missing required field: ${missing}.`, headers };
  }
  if (form.api_key !== KEY)
    return { body: "invalid", headers: { "X-akismet-debug-help": `No key ${form.api_key}` } };
  const bodies = {
    "verify-key": "valid",
    "comment-check": String(form.comment_author === SPAMMER),
    "submit-spam": "Thanks for making the web a better place.",
    "submit-ham": "Thanks for making the web a better place.",
  };
  return method in bodies ? { body: bodies[method] } : { status: 404 };
}

/** A mock on a loopback port. `interfere` runs before each answer, and may give parts of another. */
export async function newAkismet(t) {
  const akismet = { requests: [], interfere: () => {} };
  const url = await listen(t, async (request, response) => {
    const method = request.url.replace(/^\/1\.1\//, "");
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    akismet.requests.push({ method, form, verb: request.method, headers: request.headers });
    const answer = { ...answerTo(method, form), ...(await akismet.interfere(response)) };
    response.writeHead(answer.status ?? 200, answer.headers).end(answer.body);
  });
  // The filter would hold some of the same notes.
  akismet.settings = {
    protect_akismet: "on",
    akismet_key: KEY,
    akismet_url: url,
    protect_filter: "off",
  };
  return akismet;
}

export async function siteWithAkismet(t, settings = {}) {
  const akismet = await newAkismet(t);
  const site = await newSite(t, { ...akismet.settings, ...settings });
  const run = (command) => site.run(command, { account: null });
  return {
    ...site,
    akismet,
    postGood: (more = {}, caller = reader()) => site.post("a", "A tip", more, caller),
    postSpam: (more = {}, caller = reader()) =>
      site.post("a", "An offer", { name: SPAMMER, ...more }, caller),
    /** Does what `serve` would, and gives the requests that Akismet got since last time. */
    async ask() {
      await deliverToAkismet(site.master, run);
      return akismet.requests.splice(0);
    },
    findings: async (id) => (await site.do("note show", { id })).findings,
    status: async () => (await site.do("status")).akismet,
  };
}
