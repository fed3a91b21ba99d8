import assert from "node:assert/strict";
import { test } from "node:test";
import { isUndoable } from "../../src/audit/undo-plan.ts";
import { SCHEMA } from "../../src/master.ts";
import { appWithRoutes } from "../support/routes.ts";
import { cast, requestFor } from "./cast.ts";
import { EXAMPLES } from "./examples.ts";

/** These keep a row for each thing that has happened, and an undo is one more. */
const HISTORIES = [
  ...["page_changes", "pages", "history_spoilt", "file_changes", "note_versions", "screenings"],
  ...["undos", "undone_events", "purses", "account_years", "stakes", "opinions", "cases"],
];
/** These columns say when and why a row was last changed. The two exceptions are what the inbox goes by. */
const TRACES = /(?<!dismissed_|outdated_)seq$|^version$|^edit|_for$|^locked_by$/;
/** A row that is switched off or empty counts as none. */
const isInForce = ({ active = 1, deleted = 0, notes, rules }) =>
  active && !deleted && notes !== 0 && rules !== "{}";

function tablesOf(db) {
  const rowsOf = (table) =>
    db
      .all(`SELECT * FROM ${table}`)
      .filter(isInForce)
      .map((row) => JSON.stringify(Object.entries(row).filter(([column]) => !TRACES.test(column))))
      .sort();
  const tables = SCHEMA.derivedTables.filter((table) => !HISTORIES.includes(table));
  return Object.fromEntries(tables.map((table) => [table, rowsOf(table)]));
}

test("each example gives what it says, and its undo puts the tables back", async (t) => {
  const { site, actors } = await cast(t);
  const undone = [];
  for (const [, route, body, , { gives = {} } = {}] of EXAMPLES) {
    if (!route || route.startsWith("GET ")) continue;
    await site.master.withCopy(async (master) => {
      const { db } = master.ledger;
      const { app } = await appWithRoutes(t, { master });
      const send = async (...call) =>
        (await app.inject(requestFor(...call, actors.creator))).json();
      const before = tablesOf(db);
      const answer = await send(route, body);
      assert.notEqual(answer.error?.code, "internal", `${route}: ${site.warnings}`);
      assert.deepEqual({ ...answer, ...gives }, answer, route);
      if (!answer.action || !isUndoable(db, answer.action)) return;

      const { left, error } = await send(`POST /actions/${answer.action}/undo`, { yes: true });
      assert.deepEqual({ route, left, error }, { route, left: [], error: undefined });
      assert.deepEqual({ route, ...tablesOf(db) }, { route, ...before });
      undone.push(route);
    });
  }
  for (const route of [
    "PATCH /groups/g",
    "PUT /groups/g/wildcards/member",
    "PATCH /groups/g/points",
    "PUT /users/ME/email",
    "POST /notes/1/resolve",
    "POST /notes/1/dismiss",
    "POST /notes/RESOLVED/reopen",
    "POST /notes/ANSWER/answer",
    "POST /feedback/dismiss",
    "POST /pages/close",
    "POST /pages/open",
    "POST /scans",
  ])
    assert.ok(undone.includes(route), `${route} was not undone`);
});

test("a moderator who may not do an example may not undo it either", async (t) => {
  const { site, actors } = await cast(t);
  const refused = [];
  for (const [, route, body, , { moderatorsUndo } = {}] of EXAMPLES) {
    if (!route || route.startsWith("GET ")) continue;
    await site.master.withCopy(async (master) => {
      const { app } = await appWithRoutes(t, { master });
      const send = async (who, ...call) => {
        const actor = { ...who, words: actors.creator.words };
        return (await app.inject(requestFor(...call, actor))).json();
      };
      // The account called reader moderates a group that has none of the examples' pages.
      const elsewhere = { name: "elsewhere", pages: ["elsewhere/*"] };
      await send(actors.creator, "POST /groups", elsewhere);
      await send(actors.creator, "PUT /groups/elsewhere/roles/reader", { role: "moderator" });
      const dryRun = `${route}${route.includes("?") ? "&" : "?"}dryRun=true`;
      const denied = [];
      for (const name of moderatorsUndo ? ["reader"] : ["reader", "moderator"]) {
        const { error } = await send(actors[name], dryRun, body);
        if (error?.code === "forbidden") denied.push(name);
      }

      const { action } = await send(actors.creator, route, body);
      if (!action || !isUndoable(master.ledger.db, action)) return;
      for (const name of denied) {
        const { error } = await send(actors[name], `POST /actions/${action}/undo`, { yes: true });
        assert.ok(error, `${route} was undone by the account ${name}, which may not do it`);
        refused.push(error.message);
      }
    });
  }
  assert.ok(
    refused.some((message) => message.includes("undo what action")),
    "the moderator of another group got as far as the check of a note's page",
  );
});
