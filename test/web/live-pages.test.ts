import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY } from "../../src/system/time.ts";
import { ADMIN, newSite, writeFiles } from "../support/master.ts";
import { appWithRoutes, headersFor } from "../support/routes.ts";

for (const [size, notes] of Object.entries({ small: 2, large: 201 })) {
  test(`a ${size} page that is read live shows each change at once`, async (t) => {
    const site = await newSite(t, { notes_per_hour: 0 });
    await Promise.all(Array.from({ length: notes }, (_, n) => site.post("a", `Note ${n} é`)));
    const { app } = await appWithRoutes(t, site);
    const get = (url, headers) => app.inject({ url: `${url}?page=a`, headers });
    async function assertLive() {
      const page = await site.page("a");
      assert.deepEqual((await get("/api/v1/notes")).json(), page);
      const { body } = await get("/notes");
      const shown = [...body.matchAll(/<article id="note-(\d+)".*? data-up="(\d+)"/g)];
      assert.deepEqual(
        shown.map(([, id, up]) => [Number(id), Number(up)]),
        page.notes.map(({ id, up }) => [id, up]),
      );
      assert.match(body, /<\/html>\s*$/);
    }
    await assertLive();
    await site.post("b");
    await site.vote(1, "up");
    await assertLive();
    site.clock.now += DAY;
    await assertLive();
    await site.change("delete", 2);
    await assertLive();

    await t.test("what a signed-in reader is given reaches nobody else", async () => {
      await site.do("group add", { name: "team", private: true, pages: ["a"] });
      const { headers } = await headersFor(site, "token", ADMIN);
      assert.equal((await get("/api/v1/notes", headers)).json().count, notes - 1);
      assert.match((await get("/notes", headers)).body, /Note 0 é/);
      assert.equal((await get("/api/v1/notes")).json().count, 0);
      assert.doesNotMatch((await get("/notes")).body, /Note 0/);
    });

    await t.test("a template that fails is named in the log", async () => {
      writeFiles(site.dir, { "templates/bundle/note.hbs": "{{txet}}" });
      const { headers } = await headersFor(site, "token", ADMIN);
      assert.equal((await get("/notes", headers)).statusCode, 500);
      assert.match(site.warnings.join(), /bundle\/note\.hbs/);
    });
  });
}
