import { Refusal } from "../refusal.ts";

/** Matching tries each way to divide a key among the stars, so their number bounds its time. */
const MOST_STARS = 3;

/** A page key in which each `*` stands for any run of characters, slashes too. */
export interface PagePattern {
  stars: number;
  /** What each star stands for in the key, if the key matches. */
  match(key: string): string[] | undefined;
  fill(values: string[]): string;
}

export function pagePattern(pattern: string): PagePattern {
  const pieces = pattern.split(/\*+/);
  if (pieces.length - 1 > MOST_STARS) {
    throw new Refusal("invalid_page", `A page pattern has at most ${MOST_STARS} stars.`);
  }
  const literals = pieces.map((piece) => piece.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
  const expression = new RegExp(`^${literals.join("(.*?)")}$`, "s");
  return {
    stars: pieces.length - 1,
    match: (key) => expression.exec(key)?.slice(1),
    fill: (values) => pieces.map((piece, index) => piece + (values[index] ?? "")).join(""),
  };
}
