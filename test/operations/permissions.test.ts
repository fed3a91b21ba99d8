import assert from "node:assert/strict";
import { test } from "node:test";
import { createProgram } from "../../src/cli/main.ts";
import { ROLES } from "../../src/core/roles.ts";
import { Refusal } from "../../src/refusal.ts";
import { appWithRoutes, patternOf } from "../support/routes.ts";
import { cast, requestFor, spoken } from "./cast.ts";
import {
  ACTORS,
  COMMANDS_WITHOUT_ACCOUNT,
  EXAMPLES,
  PAGES,
  PAGES_WITHOUT_ACCOUNT,
} from "./examples.ts";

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
    untried.delete(routes.find((each) => patternOf(each).test(`${method} ${url.split("?")[0]}`)));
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

  for (const [, route, body, expected, exceptions] of EXAMPLES.filter(([, route]) => route)) {
    const allowed = await allowedAmong(ACTORS, async (name) => {
      const actor = actors[name];
      const answer = await send(
        route.replace(" ", " /api/v1"),
        actor,
        requestFor(route, body, actor),
      );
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
  assert.deepEqual([...untried], [], "these routes need a row in test/operations/examples.ts");
});

test("every command is open to exactly those whom the table names", async (t) => {
  const { site, actors } = await cast(t);
  const leaves = createProgram().program.commands.flatMap((command) =>
    command.commands.length > 0
      ? command.commands.map((verb) => [`${command.name()} ${verb.name()}`, verb])
      : [[command.name(), command]],
  );
  const untried = new Set(leaves.map(([name]) => name));
  for (const [line, , , expected, exceptions] of EXAMPLES.filter(([line]) => line)) {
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
  assert.deepEqual(
    [...untried].sort(),
    COMMANDS_WITHOUT_ACCOUNT.toSorted(),
    `each of these needs a row in test/operations/examples.ts: ${[...untried].filter((name) => !COMMANDS_WITHOUT_ACCOUNT.includes(name))}`,
  );
});
