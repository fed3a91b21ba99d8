// What became of a passage, by a diff of the two whole pages. It shares no code with the matcher.
import { diffArrays } from "diff";
import type { Passage } from "../../src/bundle/passage.ts";

export type Fate = "unchanged" | "slightly edited" | "much edited" | "gone";

export interface Truth {
  fate: Fate;
  /** What is left of the passage in the new text. */
  place?: Passage;
}

/** A word or a punctuation mark. */
interface Word extends Passage {
  text: string;
}

/** A slight edit removes, and adds, words of at most this share of the passage's length. */
const SLIGHT_EDIT = 0.2;
/** A passage is gone once it has lost more than this share. */
const GONE = 0.5;
/** Shorter runs of words agree by chance: in their place, and anywhere on the page. */
const MIN_RUN = 4;
const MIN_MOVED_RUN = 8;

export function truthBetween(before: string, after: string): (passage: Passage) => Truth {
  const [oldWords, newWords] = [wordsOf(before), wordsOf(after)];
  const partners = align(oldWords, newWords);
  return ({ start, end }) => {
    const words = oldWords.filter((word) => word.start >= start && word.end <= end);
    const kept = words.flatMap((word) => partners.get(word) ?? []);
    const length = lengthOf(words);
    const removed = length - lengthOf(kept);
    if (removed > GONE * length) return { fate: "gone" };
    const place = {
      start: Math.min(...kept.map((word) => word.start)),
      end: Math.max(...kept.map((word) => word.end)),
    };
    const now = wordsOf(after.slice(place.start, place.end));
    if (spelling(now) === spelling(words)) return { fate: "unchanged", place };
    // Words that changed places count as added.
    const inOrder = commonRuns(words, now).flatMap((run) => run.map(([word]) => word));
    const changed = Math.max(length, lengthOf(now)) - lengthOf(inOrder);
    return { fate: changed <= SLIGHT_EDIT * length ? "slightly edited" : "much edited", place };
  };
}

function wordsOf(text: string): Word[] {
  return [...text.matchAll(/[\p{L}\p{N}]+|\S/gu)].map(({ 0: word, index }) => ({
    text: word,
    start: index,
    end: index + word.length,
  }));
}

const spelling = (words: Word[]): string => words.map(({ text }) => text).join("");
const lengthOf = (words: Word[]): number => spelling(words).length;

/** Pairs old words with new ones: those that stayed, then those that moved, then those between. */
function align(oldWords: Word[], newWords: Word[]): Map<Word, Word> {
  const partners = new Map<Word, Word>();
  const taken = new Set<Word>();
  const pair = (from: Word[], to: Word[], minRun: number): boolean => {
    const runs = commonRuns(from, to).filter((run) => run.length >= minRun);
    for (const [oldWord, newWord] of runs.flat()) {
      partners.set(oldWord, newWord);
      taken.add(newWord);
    }
    return runs.length > 0;
  };
  const unpaired = (words: Word[]): Word[] =>
    words.filter((word) => !partners.has(word) && !taken.has(word));

  pair(oldWords, newWords, MIN_RUN);
  for (const oldGap of gapsIn(oldWords, partners)) {
    for (const newGap of gapsIn(newWords, taken)) {
      while (pair(unpaired(oldGap.words), unpaired(newGap.words), MIN_MOVED_RUN));
    }
  }
  const newGaps = gapsIn(newWords, taken);
  for (const { previous, words, next } of gapsIn(oldWords, partners)) {
    for (const gap of newGaps) {
      const isSamePlace =
        gap.previous === (previous && partners.get(previous)) ||
        gap.next === (next && partners.get(next));
      if (isSamePlace) pair(unpaired(words), unpaired(gap.words), 1);
    }
  }
  return partners;
}

/** A run of words without partners, and the words on either side. */
interface Gap {
  previous: Word | undefined;
  words: Word[];
  next: Word | undefined;
}

function gapsIn(words: Word[], paired: { has(word: Word): boolean }): Gap[] {
  const gaps: Gap[] = [];
  let gap: Gap = { previous: undefined, words: [], next: undefined };
  for (const word of words) {
    if (paired.has(word)) {
      gaps.push({ ...gap, next: word });
      gap = { previous: word, words: [], next: undefined };
    } else gap.words.push(word);
  }
  return [...gaps, gap].filter((each) => each.words.length > 0);
}

function commonRuns(from: Word[], to: Word[]): [Word, Word][][] {
  const changes = diffArrays(from, to, { comparator: (a, b) => a.text === b.text });
  const remaining = [...from];
  return changes.flatMap(({ added, removed, value }) => {
    if (added) return [];
    const oldRun = remaining.splice(0, value.length);
    // The value of an unchanged run is that of the new side.
    return removed ? [] : [oldRun.map((word, i): [Word, Word] => [word, value[i] ?? word])];
  });
}
