import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import { postNote } from "../../src/notes/post.ts";
import { operation } from "../../src/operations/operation.ts";
import { ADMIN, newSite, reader, refuses } from "../support/master.ts";
import { MIRROR } from "../support/routes.ts";

const posting = (more) =>
  operation({
    name: "post",
    fields: {},
    result: z.object({ id: z.int() }),
    command: (context) => postNote(context, { page: "a", text: "A note" }),
    ...more,
  });

test("an operation is closed to anonymous readers and mirrors, even if its command forgets", async (t) => {
  const site = await newSite(t);
  await refuses(posting().perform(site.master, reader(), {}), "sign_in_needed");
  await refuses(posting().perform(site.master, { ...ADMIN, mirror: MIRROR }, {}), "forbidden");
  assert.equal((await site.page("a")).count, 0);
});

test("only an account in person is told the number of its action", async (t) => {
  const site = await newSite(t);
  const open = posting({ openTo: ["anonymous"] });
  const actionFor = async (caller) => (await open.perform(site.master, caller, {})).result.action;
  assert.equal(await actionFor(ADMIN), 2);
  assert.equal(await actionFor(reader()), undefined);
});
