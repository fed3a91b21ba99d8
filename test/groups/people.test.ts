import assert from "node:assert/strict";
import { test } from "node:test";
import { PEOPLE_PER_PAGE } from "../../src/groups/people.ts";
import { addAccount } from "../../src/sign-in/new-accounts.ts";
import { ADMIN, newSite, refuses } from "../support/master.ts";

test("the list of people", async (t) => {
  const site = await newSite(t);
  const mia = await site.account("mia", "moderator");
  const gus = await site.account("gus");
  const ada = await site.account("ada", "member", "lovelace@example.org");
  await site.run((context) => {
    for (let count = 0; count < PEOPLE_PER_PAGE; count++)
      addAccount(context, { handle: `r${count}` });
  });
  await site.do("group add", { name: "staff", private: true });
  await site.do("group role", { group: "staff", handle: "gus", role: "owner" });
  await site.do("group role", { group: "staff", handle: "ada", role: "member" });
  const list = async (values, caller = ADMIN) =>
    (await site.do("user list", values, caller)).people;
  const handles = async (...asked) => (await list(...asked)).map(({ handle }) => handle);

  await t.test("has the staff first, and continues on a second page", async () => {
    assert.deepEqual((await handles({})).slice(0, 3), ["admin", "mia", "gus"]);
    const { next } = await site.do("user list");
    assert.deepEqual(await handles({ skip: next }), ["r2", "r1", "r0", "ada"]);
  });

  await t.test("finds a display name", async () => {
    await site.do("user name", { handle: "ada", name: "The Countess" }, ada);
    assert.deepEqual(await handles({ text: "countess" }, mia), ["ada"]);
  });

  await t.test("shows and searches email addresses only for the site's managers", async () => {
    assert.deepEqual(await handles({ text: "lovelace" }), ["ada"]);
    for (const caller of [mia, gus]) {
      assert.deepEqual(await handles({ text: "lovelace" }, caller), []);
      assert.equal((await list({ text: "ada" }, caller))[0].email, null);
    }
  });

  await t.test("keeps a private group from the site's moderators", async () => {
    assert.deepEqual((await list({ text: "gus" }, mia))[0].otherRoles, []);
    await refuses(list({ group: "staff" }, mia), "not_found");
  });

  await t.test("shows a group's staff only their own people", async () => {
    assert.deepEqual(await handles({}, gus), ["admin", "gus", "ada"]);
    await refuses(list({ group: "site" }, gus), "forbidden");
  });
});
