// Measures the protections: npm run bench:spam -- COMMENT-SPAM.CSV PHP-NOTES.BZ2
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { z } from "zod";
import { Master } from "../../src/master.ts";
import type { Evaluation } from "../../src/spam/checks.ts";
import type { Example } from "../../src/spam/classifier/training.ts";
import { teachFilter } from "../../src/spam/lessons.ts";
import { policiesMatching } from "../../src/spam/policies/matching.ts";
import { kindSchema, type Policy } from "../../src/spam/policies/policy.ts";
import { NO_POLICIES, withPolicies } from "../../src/spam/policies/snapshots.ts";
import { LOCAL_LIST } from "../../src/spam/policies/store.ts";
import { sha256 } from "../../src/system/digest.ts";
import { withScratchFolder } from "../../src/system/files.ts";
import { readPhpNet } from "../../src/transfer/import/readers/phpnet.ts";

const [commentsPath, notesPath] = process.argv.slice(2);
if (!commentsPath || !notesPath) throw new Error("Name comment-spam.csv and php-notes.bz2.");

const ADMIN = { account: 1 };
const comments = z
  .array(z.object({ video: z.string(), label: z.string(), text: z.string() }))
  .parse(parse(readFileSync(commentsPath), { columns: true }))
  .map(({ video, label, text }) => ({ video, text, isSpam: label === "spam" }));
const notes: Example[] = [];
for await (const entry of readPhpNet(notesPath))
  if ("text" in entry) notes.push({ text: entry.text, isSpam: false });

/** What `spam train` and `spam evaluate` do, on a new master with the default settings. */
function measure(training: Example[], testing: Example[]): Promise<Evaluation> {
  return withScratchFolder(async (folder) => {
    const master = await Master.create(folder, {});
    if (training.length > 0) await master.run(ADMIN, (context) => teachFilter(context, training));
    const result = await master.spamChecks.evaluate(master.reading(ADMIN), testing);
    master.close();
    return result;
  });
}

function report(name: string, results: Evaluation[]): void {
  const sum = (of: keyof Evaluation): number =>
    results.reduce((total, each) => total + each[of], 0);
  const share = (part: keyof Evaluation, whole: keyof Evaluation): string =>
    `${sum(part)} of ${sum(whole)} (${((100 * sum(part)) / (sum(whole) || 1)).toFixed(2)}%)`;
  console.log(
    `${name}: caught ${share("spamCaught", "spam")}, held ${share("goodHeld", "good")}, rejected ${sum("goodRejected")}`,
  );
}

const folds: Evaluation[] = [];
for (const video of new Set(comments.map((comment) => comment.video))) {
  folds.push(
    await measure(
      comments.filter((each) => each.video !== video),
      comments.filter((each) => each.video === video),
    ),
  );
}
report("Each video, trained on the others", folds);

const [even = [], odd = []] = [0, 1].map((half) => notes.filter((_, index) => index % 2 === half));
report("Real notes, untrained", [await measure([], odd)]);
report("Real notes, trained on the comments and the other half", [
  await measure([...comments, ...even], odd),
]);
report("Real notes, trained on the comments alone", [await measure(comments, odd)]);

/** The best of several rounds, in microseconds a note, with policies of every kind. */
function timeWith(count: number): number {
  const added = Array.from({ length: count }, (_, id): Policy => {
    const word = sha256(String(id)).slice(0, 8);
    const values = {
      word: id % 8 === 0 ? `the ${word}` : word,
      domain: `${word}.example`,
      address: `10.${id >> 16}.${(id >> 8) & 255}.${id & 255}`,
      email: `*@${word}.example`,
    };
    const kind = kindSchema.exclude(["account"]).options[id % 4] ?? "word";
    return {
      id,
      list: LOCAL_LIST,
      kind,
      value: values[kind],
      do: "hold",
      reason: "",
      expiresAt: null,
    };
  });
  const revision = withPolicies(NO_POLICIES, { added, removed: [] });
  const rounds = Array.from({ length: 5 }, () => {
    const start = performance.now();
    for (const { text } of odd)
      policiesMatching(revision, {
        text,
        labels: ["A reader"],
        emails: ["reader@example.org"],
        ip: "192.0.2.1",
        account: null,
      });
    return (1000 * (performance.now() - start)) / odd.length;
  });
  return Math.min(...rounds);
}

const [few, many] = [timeWith(100), timeWith(100_000)];
console.log(
  `Checking a note: ${few.toFixed(0)} µs with 100 policies, ${many.toFixed(0)} µs with 100,000 (${(many / few).toFixed(2)}×)`,
);
