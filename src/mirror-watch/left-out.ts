import { isInParts, PARTS, type Part } from "../bundle/parts.ts";

const CHOICES = subsetsOf(PARTS).filter(({ length }) => length > 0);

function subsetsOf([first, ...rest]: readonly Part[]): Part[][] {
  return first ? subsetsOf(rest).flatMap((subset) => [subset, [first, ...subset]]) : [[]];
}

/**
 * Those of the missing files that no `pull --only` explains. A mirror does not say which parts it
 * serves, so it is taken to serve those that fit what it has and lacks best.
 */
export function unexplained(missing: string[], present: string[], hasPhpNet: boolean): string[] {
  const [fewest = missing] = CHOICES.filter((parts) => hasPhpNet || !parts.includes("phpnet"))
    .filter((parts) => present.every((path) => isInParts(path, parts)))
    .map((parts) => ({ parts, lacking: missing.filter((path) => isInParts(path, parts)) }))
    // Where all but one file is there, that file was lost rather than left out.
    .filter(({ parts, lacking }) => parts.length === 1 || missing.length - lacking.length !== 1)
    .map(({ lacking }) => lacking)
    .sort((a, b) => a.length - b.length);
  return fewest;
}
