import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { backUp } from "../../src/instance/backup.ts";
import { exportLines } from "../../src/transfer/export.ts";
import { git } from "../support/bundle.ts";
import { newSite, reader, writeFiles } from "../support/master.ts";

// Writes what this code stores, for later releases to be held to: node --import tsx test/releases/make.ts NAME
const target = join(import.meta.dirname, process.argv[2]);

test("make", async (t) => {
  const site = await newSite(
    t,
    { title: "Kept", attachments: "all" },
    { now: Date.parse("2026-01-05T12:00:00Z") },
  );
  const ada = await site.account("ada", "member", "ada@example.org");
  writeFiles(site.folder, {
    notes: "7|old|0|1300000000|Zoë|PD9waHAgMTsgPz4=|3|1",
    file: "Some bytes",
  });
  await site.import("notes");
  await site.post("guide", "A **tip**", {}, ada);
  await site.post("guide", "A reply", { replyTo: 8, name: "读者" }, reader());
  await site.post("guide", "Spam", {}, reader("192.0.2.9"));
  await site.vote(8, "up");
  await site.flag(9);
  for (const [name, values, caller] of [
    ["note edit", { id: 8, text: "A **better** tip" }, ada],
    ["note attach", { id: 8, path: join(site.folder, "file") }, ada],
    ["page move", { from: "old", to: "new" }],
    ["group add", { name: "staff", pages: ["staff"], private: true }],
    ["note add", { page: "staff", text: "Private" }],
    ["note add", { page: "guide", text: "Erased" }],
    ["note erase", { id: 12, yes: true }],
    ["hammer", { note: 10, yes: true }],
    ["policy add", { kind: "word", value: "pills", do: "hold", yes: true }],
    ["award", { target: "ada", kind: "up", points: 2 }],
    ["ceremony"],
  ])
    await site.do(name, values, caller);
  await site.publish();

  mkdirSync(target);
  git(site.bundle, "bundle", "create", join(target, "published.bundle"), "main");
  const { file } = await backUp(site.master, join(site.folder, "backup"));
  writeFiles(target, {
    "backup.gz": gzipSync(readFileSync(file)),
    "export.jsonl": [...exportLines(site.db, { format: "jsonl" })].join(""),
  });
});
