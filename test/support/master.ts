import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parse, stringify } from "smol-toml";
import { Master } from "../../src/master.ts";
import { decide } from "../../src/moderation/decisions.ts";
import { flagNote } from "../../src/moderation/flags.ts";
import { requireNote } from "../../src/notes/note.ts";
import { readPage } from "../../src/notes/page.ts";
import { postNote } from "../../src/notes/post.ts";
import { castVote } from "../../src/notes/votes.ts";
import { OPERATIONS } from "../../src/operations/all.ts";
import { answerSchemaOf } from "../../src/operations/operation.ts";
import { addAccount } from "../../src/sign-in/new-accounts.ts";
import { importNotes } from "../../src/transfer/import/import.ts";

export const ADMIN = { account: 1 };
export const NOON = Date.parse("2030-05-10T12:00:00Z");

export const reader = (ip = "192.0.2.1") => ({ account: null, ip });

const cleanUps = new WeakMap();

/** Like `t.after`, but last in, first out: a server stops before its folder goes. */
export function cleanUp(t, work) {
  if (!cleanUps.has(t)) {
    cleanUps.set(t, []);
    t.after(async () => {
      for (const each of cleanUps.get(t).reverse()) await each();
    });
  }
  cleanUps.get(t).push(work);
}

export function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), "mirrornotes-test-"));
  cleanUp(t, () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A real master in a scratch folder, on a clock that the test moves. */
export async function newSite(t, settings = {}, { now = NOON } = {}) {
  const folder = scratch(t);
  const dir = join(folder, "master");
  const clock = { now };
  const warnings = [];
  const master = await Master.create(
    dir,
    { human_check: false, ...settings },
    {
      clock: () => clock.now,
      warn: (message) => warnings.push(message),
    },
  );
  cleanUp(t, () => master.close());
  const run = (command, caller = ADMIN) => master.run(caller, command);
  return {
    folder,
    dir,
    master,
    clock,
    warnings,
    run,
    db: master.ledger.db,
    bundle: master.layout.bundle,
    revision: () => master.ledger.revisions.current.number,
    post: async (page, text = "A note", more = {}, caller = ADMIN) =>
      (await run((context) => postNote(context, { page, text, ...more }), caller)).id,
    vote: (id, direction, caller = reader()) =>
      run((context) => castVote(context, id, direction), caller),
    change: (verb, id, caller = ADMIN) => run((context) => decide(context, verb, id), caller),
    flag: (id, caller = reader(), draft = {}) =>
      run((context) => flagNote(context, id, { reason: "spam", ...draft }), caller),
    note: (id) => requireNote(master.ledger.db, id),
    account: async (handle, role = "member", email = undefined) => ({
      account: (await run((context) => addAccount(context, { handle, role, email }))).id,
    }),
    /** Runs an operation by its name, as the command line does, and holds its result to its schema. */
    async do(name, values = {}, caller = ADMIN, options = {}) {
      const operation = OPERATIONS.find((each) => each.name === name);
      const { result } = await operation.perform(master, caller, values, options);
      assert.deepEqual(answerSchemaOf(operation).parse(result), result);
      return result;
    },
    page: async (key) => readPage((await master.publisher()).pageSource(), key),
    import: (path, more = {}) =>
      importNotes({
        path: resolve(folder, path),
        run: (command, options) => master.run(ADMIN, command, options),
        onSkipped() {},
        ...more,
      }),
    publish: (options) => master.publish(ADMIN, options),
    configure(changes) {
      const path = master.layout.config;
      writeFileSync(path, stringify({ ...parse(readFileSync(path, "utf8")), ...changes }));
    },
  };
}

export function refuses(attempt, code, message = /./) {
  return assert.rejects(async () => (typeof attempt === "function" ? attempt() : attempt), {
    code,
    message,
  });
}

/** Waits for a state. The limit is only there to end a test that would otherwise hang. */
export async function eventually(look) {
  const deadline = Date.now() + 30_000;
  for (;;) {
    try {
      return await look();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(25);
    }
  }
}
