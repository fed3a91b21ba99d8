import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { createProgram } from "../../src/cli/main.ts";
import { includesRole, ROLES } from "../../src/core/roles.ts";
import { listRepository } from "../../src/publish/lists.ts";
import { Refusal } from "../../src/refusal.ts";
import { ADMIN, newSite, writeFiles } from "../support/master.ts";
import { appWithRoutes, headersFor, MIRROR } from "../support/routes.ts";
import {
  ACTORS,
  COMMANDS_WITHOUT_ACCOUNT,
  OPERATIONS,
  PAGES,
  PAGES_WITHOUT_ACCOUNT,
} from "./who-may.ts";

/** One account for each role, and a site on which every later write is rolled back. */
async function cast(t) {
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
  const shared = { COPY, BACKUP, OPINION, FILE, LINK, CASE, KEY, LIST, NOTES, LABELS };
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
  await site.publish();
  const run = site.master.run.bind(site.master);
  site.master.run = (caller, command) => run(caller, command, { preview: true });
  return { site, actors };
}

const spoken = (text, { words }) => text.replace(/\b[A-Z]{2,}\b/g, (word) => words[word] ?? word);

const DENIALS = ["forbidden", "sign_in_needed"];

/** Any other refusal would mean that the row never got as far as the question of permission. */
function isAllowed(row, actor, code, { deniedAs, stopped = {} } = {}) {
  if (code === stopped[actor]) return true;
  assert.ok(
    code && [...DENIALS, deniedAs].includes(code),
    `${row} as ${actor} was refused with ${code}`,
  );
  return false;
}

/** A page does not name the code of its refusal, so that is told from its status and its words. */
function refusalIn({ statusCode, headers, body }) {
  if (headers.location?.includes("/sign-in?")) return "sign_in_needed";
  if (statusCode < 400) return undefined;
  if (headers["content-type"].includes("json")) return JSON.parse(body).error.code;
  if (statusCode === 403 && /You (are not allowed|cannot)/.test(body)) return "forbidden";
  return statusCode === 404 ? "not_found" : `status ${statusCode}`;
}

async function allowedAmong(names, attempt) {
  const allowed = [];
  for (const name of names) if (await attempt(name)) allowed.push(name);
  return allowed;
}

test("every route is open to exactly those whom the table names", async (t) => {
  const { site, actors } = await cast(t);
  const { app, routes } = await appWithRoutes(t, site);
  const untried = new Set(routes);
  function send(route, actor, request) {
    const [method, url] = spoken(route, actor).split(" ");
    const pattern = (each) => RegExp(`^${each.replace(/:\w+/g, "[^/]+").replace("*", ".*")}$`);
    untried.delete(routes.find((each) => pattern(each).test(`${method} ${url.split("?")[0]}`)));
    return app.inject({ method, url, ...request });
  }

  function sendForm(route, actor, form) {
    const { headers, csrf } = actor.session;
    if (form === null) return send(route, actor, { headers });
    return send(route, actor, {
      headers: { ...headers, "content-type": "application/x-www-form-urlencoded" },
      payload: `${spoken(form, actor)}&csrf=${csrf}`,
    });
  }

  for (const [, route, body, expected, exceptions] of OPERATIONS.filter(([, route]) => route)) {
    const allowed = await allowedAmong(ACTORS, async (name) => {
      const actor = actors[name];
      const payload = body ? JSON.parse(spoken(JSON.stringify(body), actor)) : undefined;
      const answer = await send(route.replace(" ", " /api/v1"), actor, {
        headers: {
          ...actor.token.headers,
          ...(typeof body === "string" && { "content-type": "application/octet-stream" }),
        },
        payload,
      });
      return isAllowed(route, name, refusalIn(answer), exceptions);
    });
    assert.deepEqual({ [route]: allowed }, { [route]: expected });
  }
  for (const [route, form, expected, exceptions] of PAGES) {
    const allowed = await allowedAmong(ACTORS, async (name) =>
      isAllowed(route, name, refusalIn(await sendForm(route, actors[name], form)), exceptions),
    );
    assert.deepEqual({ [route]: allowed }, { [route]: expected });
  }

  for (const [route, form, status] of PAGES_WITHOUT_ACCOUNT) {
    for (const name of ACTORS)
      assert.equal(
        (await sendForm(route, actors[name], form)).statusCode,
        status,
        `${route} as ${name}`,
      );
  }
  assert.deepEqual([...untried], [], "these routes are not in the table");
});

test("every command is open to exactly those whom the table names", async (t) => {
  const { site, actors } = await cast(t);
  const leaves = createProgram().program.commands.flatMap((command) =>
    command.commands.length > 0
      ? command.commands.map((verb) => [`${command.name()} ${verb.name()}`, verb])
      : [[command.name(), command]],
  );
  const untried = new Set(leaves.map(([name]) => name));
  for (const [line, , , expected, exceptions] of OPERATIONS.filter(([line]) => line)) {
    const [name, command] = leaves.find(([each]) => `${line} `.startsWith(`${each} `));
    const dryRun = command.options.some(({ long }) => long === "--dry-run") ? ["--dry-run"] : [];
    untried.delete(name);
    const allowed = await allowedAmong(ROLES, (role) => {
      const { program, call } = createProgram();
      call.terminal.report = () => {};
      const words = line.split(" ").map((word) => spoken(word, actors[role]));
      const args = ["--dir", site.dir, "--as", actors[role].words.ME, ...words, ...dryRun];
      return program.parseAsync(args, { from: "user" }).then(
        () => true,
        (error) =>
          error instanceof Refusal
            ? isAllowed(line, role, error.code, exceptions)
            : Promise.reject(error),
      );
    });
    assert.deepEqual(
      { [line]: allowed },
      { [line]: ROLES.filter((role) => expected.includes(role)) },
    );
  }
  assert.deepEqual([...untried].sort(), COMMANDS_WITHOUT_ACCOUNT.toSorted());
});
