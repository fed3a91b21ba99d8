import { join } from "node:path";
import { includesRole, ROLES } from "../../src/core/roles.ts";
import { listRepository } from "../../src/publish/lists.ts";
import { ADMIN, newSite, writeFiles } from "../support/master.ts";
import { headersFor, MIRROR } from "../support/routes.ts";
import { docsPage } from "../support/scan.ts";
import { SCANNED_TEXT } from "./examples.ts";

/** One account for each role, and a site on which every write after `prepare` is rolled back. */
export async function cast(t, prepare = () => {}) {
  const site = await newSite(t, { origins: [MIRROR], attachments: "all" }, { now: Date.now() });
  const other = await site.account("other");
  await site.post("a", "Someone else's", {}, other);
  await site.do("user token", { handle: "other" });
  await site.do("group add", { name: "g" });
  await site.do("group join", { group: "g" }, other);
  await site.do("group add", { name: "secret", private: true });
  writeFiles(site.folder, { notes: "99|a|0|1|n|eA==|0|0", labels: "label,text\nspam,x\n" });
  const LINK = (await site.do("user link", { handle: "other" })).link.split("token=")[1];
  const CASE = (await site.do("hammer", { handle: "192.0.2.99", yes: true })).action;
  await site.do("policy add", { kind: "word", value: "pills", do: "hold", yes: true });
  const { key: KEY } = await site.do("policy share", { list: "local", yes: true });
  await site.publish();
  const LIST = listRepository(site.master.layout, "local");
  await site.do("policy subscribe", { url: LIST, key: KEY, name: "theirs", yes: true });
  const [NOTES, LABELS, COPY, BACKUP] = ["notes", "labels", "copy", "backup"].map((name) =>
    join(site.folder, name),
  );
  const OPINION = (await site.do("award", { target: "group:site", kind: "meh", points: 5 }, other))
    .id;
  const [{ file: FILE }] = (await site.do("note attach", { id: 1, path: LABELS }, other))
    .attachments;
  const invited = await site.do("invitation add", { role: "moderator" });
  const shared = {
    INVITATION: invited.id,
    INVITED: invited.link.split("token=")[1],
    ...{ COPY, BACKUP, OPINION, FILE, LINK, CASE, KEY, LIST, NOTES, LABELS },
    ...(await workForWriters(site, other)),
  };
  const actors = {
    anonymous: { token: {}, session: { csrf: "" }, words: { ME: "other", MINE: 1, ...shared } },
  };
  for (const role of ROLES) {
    const ME = role === "creator" ? "admin" : role;
    const caller = role === "creator" ? ADMIN : await site.account(ME);
    await site.do("user email", { handle: ME, email: `${ME}@example.org` });
    const words = {
      ME,
      MINE: await site.post("a", "Mine", {}, caller),
      ...shared,
    };
    if (role !== "creator") await site.do("group role", { group: "site", handle: ME, role });
    if (includesRole(role, "meta-moderator"))
      words.TICKET = (await site.do("meta draw", { group: "site" }, caller)).drawn.ticket;
    actors[role] = {
      words,
      token: await headersFor(site, "token", caller),
      session: await headersFor(site, "session", caller),
    };
  }
  const token = await headersFor(site, "mirror", ADMIN);
  actors.mirror = { words: actors.creator.words, token, session: token };
  await prepare(site, other);
  await site.publish();
  const run = site.master.run.bind(site.master);
  site.master.run = (caller, command) => run(caller, command, { preview: true });
  return { site, actors };
}

async function workForWriters(site, other) {
  const question = await site.post("q", "Why?", { kind: "question" }, other);
  const ANSWER = await site.post("q", "Because", { replyTo: question }, other);
  const RESOLVED = await site.post("q", "A typo", { kind: "correction" }, other);
  await site.do("note resolve", { id: RESOLVED, url: "https://example.org/fix" });
  await site.do("feedback add", { page: "a", helpful: false, text: "Unclear" }, other);
  const FEEDBACK = site.revision();
  await site.do("page close", { pattern: "old/*" });
  await site.do("scan upload", { texts: [SCANNED_TEXT] });
  writeFiles(site.folder, { "built/a.html": docsPage("A") });
  return { ANSWER, RESOLVED, FEEDBACK, SITE: join(site.folder, "built") };
}

/** Fills in the words in capitals. */
export const spoken = (text, { words }) =>
  text.replace(/\b[A-Z]{2,}\b/g, (word) => words[word] ?? word);

/** An example's call of the API, as `inject` takes it. */
export function requestFor(route, body, actor) {
  const [method, path] = spoken(route, actor).split(" ");
  const type = typeof body === "string" && { "content-type": "application/octet-stream" };
  return {
    method,
    url: `/api/v1${path}`,
    headers: { ...actor.token.headers, ...type },
    payload: body ? JSON.parse(spoken(JSON.stringify(body), actor)) : undefined,
  };
}
