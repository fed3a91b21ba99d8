import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { Refusal } from "../../src/refusal.ts";
import { detectFormat } from "../../src/transfer/import/readers/formats.ts";
import { FORMATS } from "../../src/transfer/import/record.ts";
import { refuses, scratch, writeFiles } from "../support/master.ts";
import { jsonLines, REMARK42, read, readPath, sample, samplePath } from "./reading.ts";

describe("any format", () => {
  const FILES = {
    mirrornotes: Buffer.from(
      JSON.stringify({
        format: "mirrornotes/1",
        id: 1,
        page: "a",
        private: false,
        replyTo: null,
        author: null,
        handle: null,
        postedAt: "2020-01-01T00:00:00Z",
        status: "visible",
        reason: null,
        pinned: false,
        locked: false,
        up: 1,
        down: 0,
        markup: "plain",
        text: "x",
        earlier: [],
        origin: null,
      }),
    ),
    phpnet: Buffer.from("7|function.a|50|1300000000|someone|eA==|3|1\n"),
    disqus: Buffer.from(sample("disqus.xml")),
    wordpress: Buffer.from(sample("wordpress.xml")),
    isso: readFileSync(samplePath("isso.db")),
    staticman: Buffer.from(sample("staticman/caching/entry1.yml")),
    remark42: Buffer.from(REMARK42),
    giscus: Buffer.from(sample("discussions.json")),
    utterances: Buffer.from(sample("issue-comments.json")),
    "phpnet-tables": Buffer.from(
      "INSERT INTO `note` VALUES (7,'a','x','it\\'s','2010-03-14 09:30:00',NULL,NULL,0,0,NULL);\n",
    ),
    artalk: Buffer.from(sample("artalk.artrans")),
    waline: Buffer.from(sample("waline.json")),
    valine: Buffer.from(sample("valine.jsonl")),
    twikoo: Buffer.from(
      jsonLines({ _id: "a", nick: "A", url: "/a", comment: "x", created: 1e12, master: false }),
    ),
    commento: Buffer.from(sample("commento.json")),
    comentario: Buffer.from(
      jsonLines({
        comments: [{ id: "a", pageId: "p", markdown: "x", isApproved: true, userCreated: "u" }],
        pages: [{ id: "p", path: "/a" }],
      }),
    ),
    cusdis: Buffer.from(sample("cusdis.csv")),
    csv: Buffer.from(sample("notes.csv")),
    jsonl: Buffer.from(jsonLines({ page: "a", text: "<b>x</b>", date: "3 May 2020", up: 1 })),
  };

  test("the format is told from the content, packed or in UTF-16", async (t) => {
    const folder = scratch(t);
    for (const [format, bytes] of Object.entries(FILES)) {
      const forms = [bytes, gzipSync(bytes)];
      if (format !== "isso") forms.push(gzipSync(Buffer.from(`\ufeff${bytes}`, "utf16le")));
      for (const form of forms) {
        writeFiles(folder, { in: form });
        assert.equal(await detectFormat(join(folder, "in")), format);
        assert.equal((await readPath(join(folder, "in")))[0].cause, undefined);
      }
    }
  });

  test("an unknown kind is refused with what it seems to be", async (t) => {
    for (const [content, cause] of [
      ["", /empty/],
      ["PK\x03\x04", /ZIP/],
      ["<html><body>Sign in", /starts with "<html>/],
      [{ "a.txt": "x" }, /holds no/],
    ]) {
      await refuses(read(t, content), "invalid_import", cause);
    }
  });

  test("an export that is cut short is refused, wherever the cut", async (t) => {
    for (const format of ["disqus", "wordpress", "isso"]) {
      const bytes = FILES[format];
      for (let length = 20; length < bytes.length - 20; length += Math.ceil(bytes.length / 41)) {
        await refuses(read(t, bytes.subarray(0, length), { format }), "invalid_import");
      }
    }
  });

  const SHARING_A_READER = "artalk waline valine twikoo commento comentario cusdis".split(" ");

  for (const format of FORMATS) {
    const numRuns = SHARING_A_READER.includes(format) ? 25 : 150;
    test(`whatever the ${format} reader is given, it reads it or refuses it`, async (t) => {
      const folder = scratch(t);
      const syntax = fc.constantFrom(...'<>"{}[],:&*|\n\r\0', "<![CDATA[", "</", "null", "1e999");
      const bytes = fc.oneof(fc.uint8Array({ maxLength: 8 }), syntax).map(Buffer.from);
      const edit = fc.tuple(fc.noBias(fc.nat()), fc.nat(12), bytes);
      const apply = (file, [position, length, added]) => {
        const at = position % (file.length + 1);
        return Buffer.concat([file.subarray(0, at), added, file.subarray(at + length)]);
      };
      const start = fc.constantFrom(FILES[format], FILES[format], ...Object.values(FILES));
      const property = fc.asyncProperty(start, fc.array(edit), async (file, edits) => {
        writeFiles(folder, { in: edits.reduce(apply, file) });
        for (const options of [{ format }, {}]) {
          const entries = await readPath(join(folder, "in"), options).catch((error) => {
            if (error instanceof Refusal && error.code === "invalid_import") return [];
            throw error;
          });
          for (const entry of entries.filter(({ reason }) => !reason)) {
            assert.ok([entry.postedAt, entry.up, entry.down].every(Number.isSafeInteger));
          }
        }
      });
      await fc.assert(property, { seed: 1, numRuns, timeout: 10_000 });
    });
  }
});
