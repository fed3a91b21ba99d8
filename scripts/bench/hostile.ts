import { LIMITS } from "../../src/limits.ts";
import { newReader, percentile, repeated, timed } from "./load.ts";
import { awaitTraining, ms, report, type Site, send, whileServing } from "./site.ts";

const repeatTo = (length: number, piece: string): string =>
  piece.repeat(Math.ceil(length / piece.length)).slice(0, length);
const whole = (piece: string, start = ""): string =>
  start + repeatTo(LIMITS.noteLength - start.length, piece);
/** As much code as is still highlighted, in lines as long as may be. */
const fenced = (language: string, piece: string): string =>
  `\`\`\`${language}\n${repeatTo(5900, `${repeatTo(900, piece)}\n`)}`;

const PIECES = [
  "[",
  "![",
  "*a ",
  "> ",
  "- ",
  "`",
  "<",
  "|a",
  "&",
  "[a](",
  "http://a.b ",
  "a.",
  "a\n\n",
  "\u0301",
  "_a*",
  "@",
  "<?php $a = '",
  "<?php a ?>",
];
const CODE = [
  ["csharp", "a "],
  ["cpp", "a "],
  ["php", "a("],
  ["pgsql", "$a"],
  ["ini", "a."],
  ["js", "/*("],
  ["html", "<a "],
  ["c", '"'],
] as const;

const TEXTS: [name: string, text: string][] = [
  ...PIECES.map((piece): [string, string] => [JSON.stringify(piece), whole(piece)]),
  ...CODE.map(([language, piece]): [string, string] => [language, fenced(language, piece)]),
  ["tables", whole(`${"|a".repeat(300)}\n${"|-".repeat(300)}\n${"a\n".repeat(200)}\n`)],
  ["one long link, often", whole("[a] ", `[a]: http://a.b/${"x".repeat(20_000)}\n\n`)],
  ["a deep quotation", `${"> ".repeat(19)}${"a\n".repeat(2900)}`],
];

/** Previewing renders a text, and posting passes it through the protections and the index. */
export function hostileNotes(site: Site): Promise<void> {
  return whileServing(site, 5, async ({ url }) => {
    await awaitTraining(site, url);
    for (const path of ["/api/v1/preview", "/api/v1/notes"]) {
      const results: [number, string][] = [];
      for (const [name, text] of TEXTS) {
        const times = await repeated(3, () =>
          timed(() => send(url, { path, body: { page: "hostile", text }, headers: newReader() })),
        );
        results.push([percentile(times, 0.5), name]);
      }
      const slowest = results.sort(([a], [b]) => b - a).slice(0, 3);
      report(
        site,
        `The slowest of ${TEXTS.length} hostile texts at ${path}`,
        slowest.map(([time, name]) => `${ms(time)} ${name}`).join(", "),
      );
    }
  });
}
