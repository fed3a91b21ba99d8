import assert from "node:assert/strict";
import { test } from "node:test";
import { diagnose } from "../../../src/doctor.ts";
import { checkAkismet } from "../../../src/notify/akismet-status.ts";
import { DAY, MINUTE } from "../../../src/system/time.ts";
import { KEY, newAkismet, SPAMMER, siteWithAkismet } from "../../support/akismet.ts";
import { eventually, reader } from "../../support/master.ts";
import { newServedSite } from "../../support/server.ts";
import { signedIn } from "../../support/visitor.ts";

const FAULTS = [
  ["is down", () => ({ status: 503, body: "true" }), /answered 503/],
  ["hangs up", (response) => void response.destroy(), /cannot be reached/],
  ["is a web page", () => ({ body: "<html>true</html>" }), /Check akismet_url/],
  ["redirects", () => ({ status: 307, headers: { location: "/1.1/other" } }), /answered 307/],
  [
    "has suspended the account",
    () => ({ body: "invalid", headers: { "X-akismet-alert-msg": "Choose a plan." } }),
    /refuses the key.*Choose a plan/,
  ],
];

test("a note stands, and is checked later, if Akismet", async (t) => {
  const site = await siteWithAkismet(t);
  for (const [name, interfere, error] of FAULTS) {
    await t.test(name, async () => {
      site.akismet.interfere = interfere;
      const id = await site.postSpam();
      assert.equal((await site.ask()).length, 1);
      assert.equal(site.note(id).status, "visible");
      assert.match((await site.status()).error, error);

      site.akismet.interfere = () => {};
      site.clock.now += MINUTE;
      await site.ask();
      assert.equal(site.note(id).status, "pending");
      assert.deepEqual(await site.status(), { mode: "on", waiting: 0, failed: 0, error: null });
    });
  }
});

test("with wrong settings", async (t) => {
  const site = await siteWithAkismet(t, { akismet_key: "wrong-key" });

  await t.test("the doctor gives Akismet's help, without the key", async () => {
    const { ok, text } = (await diagnose(site.dir)).find(({ check }) => check === "akismet");
    assert.equal(ok, false);
    assert.match(text, /refuses the key.*It says: No key …$/);
  });

  await t.test("a check is given up after three days, and the note stands", async () => {
    const id = await site.postSpam();
    await site.ask();
    site.clock.now += 3 * DAY + MINUTE;
    assert.deepEqual(await site.ask(), []);
    const { waiting, failed } = await site.status();
    assert.deepEqual([waiting, failed, site.note(id).status], [0, 1, "visible"]);
  });

  await t.test("a missing key is named, and nothing is queued", async () => {
    site.configure({ akismet_key: "" });
    await site.postSpam();
    const { waiting, error } = await site.status();
    assert.equal(waiting, 0);
    assert.match(error, /until config.toml has akismet_key/);
  });

  await t.test("the doctor is content once they are right, also with the API's path", async () => {
    site.configure({ akismet_key: KEY, akismet_url: `${site.akismet.settings.akismet_url}/1.1/` });
    assert.equal(await checkAkismet(site.master), "it takes the key");
  });
});

test("`serve` takes notes while Akismet hangs, tells of its fault, and holds spam afterwards", async (t) => {
  const akismet = await newAkismet(t);
  const site = await newServedSite(t, akismet.settings);
  const owner = await signedIn(site, "admin");
  let release = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  akismet.interfere = () => released;

  const spam = await site.post("a", "An offer", { name: SPAMMER }, reader());
  await eventually(() => assert.equal(akismet.requests.length, 1));
  const { body } = await site.api("POST", "/api/v1/notes", { page: "a", text: "A tip" });
  assert.equal(body.status, "visible");

  release({ status: 503 });
  const rulesPage = async () => (await owner.open("/admin/policies")).html;
  await eventually(async () => assert.match(await rulesPage(), /Akismet answered 503/));
  akismet.interfere = () => {};
  await eventually(() => {
    site.clock.now += MINUTE;
    assert.equal(site.note(spam).status, "pending");
  });
});
