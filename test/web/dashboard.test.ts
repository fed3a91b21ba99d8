import assert from "node:assert/strict";
import { test } from "node:test";
import { DAY } from "../../src/system/time.ts";
import { scaleUpTo } from "../../src/web/panel/charts.ts";
import { writeFiles } from "../support/master.ts";
import { docsPage, scan } from "../support/scan.ts";
import { listen, newServedSite } from "../support/server.ts";
import { textsIn } from "../support/shown.ts";
import { signedIn } from "../support/visitor.ts";

test("the dashboard leads with what is broken, then with what waits for its visitor", async (t) => {
  const site = await newServedSite(t);
  await site.account("mod", "moderator");
  const moderator = await signedIn(site, "mod");
  await moderator.open("/admin/dashboard");
  assert.deepEqual(textsIn(moderator, ".mn-calm, .mn-chart"), ["Nothing needs your attention."]);

  await site.do("group add", { name: "staff", pages: ["staff"], private: true });
  await site.flag(await site.post("old", "Is it so?", { kind: "question" }));
  await site.post("staff", "And in private?", { kind: "question" });
  await scan(site, { "guide.html": docsPage("Guide") });
  const url = await listen(t, (_request, response) => response.writeHead(500).end());
  site.configure({ webhooks: [{ url, format: "slack" }] });
  await assert.rejects(site.do("webhook test"));
  // `serve` looks once a minute whether a backup is due, so it does not replace this one meanwhile.
  writeFiles(site.dir, { "backups/mirrornotes-20300505T120000Z.backup": "" });
  site.configure({ backup_dir: "backups" });

  await moderator.open("/admin/dashboard");
  assert.deepEqual(
    textsIn(moderator, ".mn-concerns div").map((text) => text.replace(/Tell the person.*/, "")),
    [
      "Messages to a chat or another webhook are failing.",
      "Backups have stopped. The last was made 5 days ago.",
      "1 note is waiting for review.",
      "1 note asks something of the docs' writers.",
      "1 page with notes is gone from the site.",
    ],
  );
  assert.ok(!moderator.html.includes(site.dir));
});

test("the charts take the shortest period that shows the notes, and have a table", async (t) => {
  const site = await newServedSite(t);
  await site.post("guide");
  const rows = async (query = "") => {
    const owner = await signedIn(site, "admin");
    return textsIn(await owner.open(`/admin/dashboard${query}`), "tbody :is(th, td)");
  };
  assert.deepEqual(await rows(), ["May 10", "1", "0", "0"]);
  site.clock.now += 90 * DAY;
  assert.deepEqual(await rows(), ["May 2030", "1", "0", "0"]);
  assert.deepEqual(await rows("?by=year"), ["2030", "1", "0", "0"]);
});

test("a chart's axis has round whole numbers that reach its tallest bar", () => {
  assert.deepEqual(scaleUpTo(1), [0, 1]);
  assert.deepEqual(scaleUpTo(7), [0, 2, 4, 6, 8]);
  assert.deepEqual(scaleUpTo(28), [0, 10, 20, 30]);
  assert.deepEqual(scaleUpTo(1400), [0, 500, 1000, 1500]);
});
