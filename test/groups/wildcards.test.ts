import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { formatWildcard, parseWildcard } from "../../src/groups/wildcard-syntax.ts";
import { ADMIN, newSite, reader, refuses } from "../support/master.ts";

async function society(t) {
  const site = await newSite(t);
  const roles = { acme: "member", ann: "member", bob: "moderator", cat: "reader", dan: "banned" };
  const people = {};
  for (const [handle, role] of Object.entries(roles))
    people[handle] = await site.account(handle, role);
  for (const [from, kind, to] of [
    ["ann", "employee", "acme"],
    ["acme", "employer", "bob"],
    ["cat", "friend", "ann"],
    ["bob", "parent", "cat"],
  ]) {
    for (const who of [from, to]) await site.do("link add", { from, kind, to }, people[who]);
  }
  await site.do("link add", { from: "cat", kind: "follower", to: "acme" }, people.cat);
  await site.do("link add", { from: "cat", kind: "employee", to: "acme" }, people.cat);
  return { ...site, people };
}

test("each form of the language matches whom it describes", async (t) => {
  const site = await society(t);
  for (const [wildcard, matches] of Object.entries({
    "": "",
    "*": "admin acme ann bob cat dan",
    "3 + @BOB": "ann bob",
    Banned: "dan",
    Readers: "admin acme ann bob cat",
    Members: "admin acme ann bob",
    MessageMods: "admin bob",
    "MemberMods + Owners + Creator": "admin",
    "Employee(2)": "ann bob",
    "Employer(*)": "acme",
    "Friend(Employee(@acme))": "cat",
    "Friend(@cat)": "ann",
    "(Child(MessageMods) + (Parent(@cat)))": "bob cat",
    "Follower(@acme)": "cat",
    "Followed(@cat)": "acme",
    "Spouse(*) + Enemy(*)": "",
  })) {
    const values = { group: "site", role: "member", wildcard };
    const preview = await site.do("group wildcard", values, ADMIN, { preview: true });
    assert.equal(preview.matches.join(" "), matches, wildcard);
  }
});

test("a mistake is reported with its position", async (t) => {
  const site = await newSite(t);
  for (const [wildcard, message] of [
    ["Freind(1)", /position 1: found "Freind".*Friend\(…\)/],
    ["1 + @nobody", /position 5: there is no account @nobody/],
    ["Friend 1", /position 8: expected "\("/],
    ["Friend(1", /position 9: expected "\+" or "\)"/],
    ["1 1", /position 3/],
    ["1 +", /position 4: it ends too early/],
    [`${"(".repeat(9)}1${")".repeat(9)}`, /position 9: .*8 deep/],
    [`${"1+".repeat(500)}1`, /over 1000 characters/],
  ]) {
    await refuses(
      site.do("group wildcard", { group: "site", role: "member", wildcard }),
      "invalid_wildcard",
      message,
    );
  }
});

test("a company's staff moderate its section for as long as they are its staff", async (t) => {
  const site = await society(t);
  const { ann, acme } = site.people;
  await site.do("group add", { name: "acme", pages: ["acme/*"] });
  await site.do("group wildcard", {
    group: "acme",
    role: "moderator",
    wildcard: "Employee(@acme)",
  });
  const [inside, outside] = [await site.post("acme/x"), await site.post("other")];
  assert.equal((await site.change("pin", inside, ann)).pinned, true);
  await refuses(site.change("pin", outside, ann), "forbidden");
  await site.do("link withdraw", { id: 1 }, acme);
  await refuses(site.change("unpin", inside, ann), "forbidden");
});

test("* never lets an anonymous reader moderate", async (t) => {
  const site = await society(t);
  await site.do("group wildcard", { group: "site", role: "moderator", wildcard: "*" });
  await refuses(site.change("pin", await site.post("a"), reader()), "forbidden");
  await refuses(site.change("pin", 1, site.people.dan), "forbidden", /banned/);
});

test("any text gives a refusal, or a wildcard that prints as itself", () => {
  const piece = fc.constantFrom("Friend(", "Members", "(", ")", "+", "*", "1", "@", " ", "é");
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 7 }), (pieces) => {
      try {
        const wildcard = parseWildcard(pieces.join(""), () => 1);
        assert.deepEqual(parseWildcard(formatWildcard(wildcard, String), Number), wildcard);
      } catch (error) {
        assert.equal(error.code, "invalid_wildcard");
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
});
