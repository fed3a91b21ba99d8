// Measures how passages are found again in the manual's history: npm run bench:passages -- [SEED [COMMIT]]
import { selectAll } from "css-select";
import type { AnyNode, Element } from "domhandler";
import MarkdownIt from "markdown-it";
import { simpleGit } from "simple-git";
import { type Passage, passageFinder, quoteOf } from "../../src/bundle/passage.ts";
import { textOf } from "../../src/mirror/element-text.ts";
import { parseHtml } from "../../src/mirror/html-file.ts";
import { PACKAGE_ROOT } from "../../src/system/package.ts";
import { seeded } from "./corpus.ts";
import { type Fate, type Truth, truthBetween } from "./passage-truth.ts";

const [seed = "20270101", lastCommit = "HEAD"] = process.argv.slice(2);
const DRAWS_PER_KIND = 100;
const KINDS = ["a few words", "a sentence", "several sentences", "a code block"] as const;
const FATES: Fate[] = ["unchanged", "slightly edited", "much edited", "gone"];

type Kind = (typeof KINDS)[number];
type Outcome = "found" | "not found" | "wrong";

interface Page {
  text: string;
  passages: Record<Kind, Passage[]>;
}

const random = seeded(Number(seed));
const markdown = new MarkdownIt({ html: true });
const git = simpleGit(PACKAGE_ROOT);

/** The old and the new text of each page of the manual that a commit changed. */
async function* revisions(): AsyncGenerator<[string, string]> {
  const options = ["--first-parent", "--raw", "--no-abbrev", "--format=", "--diff-filter=M"];
  const log = await git.raw("log", ...options, lastCommit, "--", "README.md", "docs/*.md");
  for (const [, before = "", after = ""] of log.matchAll(/^:\d+ \d+ (\w+) (\w+)/gm)) {
    yield Promise.all([git.show(before), git.show(after)]);
  }
}

function pageOf(source: string): Page {
  const document = parseHtml(markdown.render(source));
  const text = textOf(document);
  const blocks = (selector: string): Passage[] => {
    let end = 0;
    return selectAll<AnyNode, Element>(selector, document).map((element) => {
      const own = textOf(element);
      const start = text.indexOf(own, end);
      end = start + own.length;
      return { start, end };
    });
  };
  const split = ({ start, end }: Passage, pattern: RegExp): Passage[] =>
    [...text.slice(start, end).matchAll(pattern)].map(({ 0: part, index }) => ({
      start: start + index,
      end: start + index + part.length,
    }));
  const prose = blocks(":is(p, li, td):not(li *)");
  const sentences = prose.flatMap((block) => split(block, /\S.*?([.!?](?= )|$)/g));
  const words = prose.map((block) => split(block, /\S+/g));
  return {
    text,
    passages: {
      "a few words": words.flatMap((block) => runsOf(block, 2, 6)),
      "a sentence": sentences,
      "several sentences": runsOf(sentences, 2, 4),
      "a code block": blocks("pre"),
    },
  };
}

/** From each part on, a run of a random number of them. */
function runsOf(parts: Passage[], fewest: number, most: number): Passage[] {
  return parts.flatMap(({ start }, index) => {
    const last = parts[index + fewest - 1 + Math.floor(random() * (most - fewest + 1))];
    return last ? [{ start, end: last.end }] : [];
  });
}

function drawn(passages: Passage[]): Passage[] {
  const left = [...passages];
  return Array.from({ length: DRAWS_PER_KIND }).flatMap(() =>
    left.splice(Math.floor(random() * left.length), 1),
  );
}

/** A find is right if most of it lies in what is left of the passage. Any find of a gone one is wrong. */
function outcomeOf(found: Passage | undefined, { place }: Truth): Outcome {
  if (!found) return "not found";
  if (!place) return "wrong";
  const overlap = Math.min(found.end, place.end) - Math.max(found.start, place.start);
  return 2 * overlap >= found.end - found.start ? "found" : "wrong";
}

const results: { kind: Kind; fate: Fate; outcome: Outcome }[] = [];
let pairs = 0;
for await (const [oldSource, newSource] of revisions()) {
  const [before, after] = [pageOf(oldSource), pageOf(newSource)];
  if (before.text === after.text) continue;
  pairs += 1;
  const truthOf = truthBetween(before.text, after.text);
  const find = passageFinder(after.text);
  for (const kind of KINDS) {
    for (const passage of drawn(before.passages[kind])) {
      const truth = truthOf(passage);
      const found = find(quoteOf(before.text, passage.start, passage.end));
      results.push({ kind, fate: truth.fate, outcome: outcomeOf(found, truth) });
    }
  }
}

function row(fates: Fate[], kinds: readonly Kind[] = KINDS): Record<string, string | number> {
  const chosen = results.filter(({ fate, kind }) => fates.includes(fate) && kinds.includes(kind));
  const share = (wanted: Outcome): string => {
    const { length } = chosen.filter(({ outcome }) => outcome === wanted);
    return `${length} (${((100 * length) / (chosen.length || 1)).toFixed(2)}%)`;
  };
  return {
    passages: chosen.length,
    found: share("found"),
    "not found": share("not found"),
    wrong: share("wrong"),
  };
}

console.log(`${pairs} changes to a page, seed ${seed}`);
console.table({
  ...Object.fromEntries(FATES.map((fate) => [fate, row([fate])])),
  "unchanged or slightly edited": row(["unchanged", "slightly edited"]),
  all: row(FATES),
});
console.log("The slightly edited, by kind");
console.table(Object.fromEntries(KINDS.map((kind) => [kind, row(["slightly edited"], [kind])])));
