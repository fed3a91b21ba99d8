// A sketch is a bottom-k MinHash: the smallest hashes of a text's runs of three words. Those are a
// random sample of the runs, and two texts that share a run agree on whether it is small.
// Sketches are stored, so a change to the hashing makes the old ones match nothing.

const HASHES = 64;
const HASH_BYTES = 4;
const RUN_LENGTH = 3;
/** Fills the sketch of a text with few runs. */
const NO_HASH = 0xffffffff;

/** A fingerprint of 256 bytes. Case, punctuation and white space make no difference to it. */
export function sketchOf(text: string): Buffer {
  const words = wordHashes(text.toLowerCase());
  const smallest = new Uint32Array(HASHES).fill(NO_HASH);
  // A text that is shorter than a run is one run.
  const runs = Math.max(words.length - RUN_LENGTH + 1, Math.min(words.length, 1));
  for (let start = 0; start < runs; start++) {
    let hash = 0;
    for (let index = start; index < start + RUN_LENGTH; index++) {
      hash = mix(hash, words[index] ?? 0);
    }
    keepIfSmall(smallest, hash >>> 0);
  }
  const sketch = Buffer.alloc(HASHES * HASH_BYTES);
  for (const [index, hash] of smallest.entries()) sketch.writeUInt32BE(hash, index * HASH_BYTES);
  return sketch;
}

/** In ascending order. */
export function hashesIn(sketch: Buffer | null): number[] {
  const hashes: number[] = [];
  for (let at = 0; sketch && at + HASH_BYTES <= sketch.length; at += HASH_BYTES) {
    const hash = sketch.readUInt32BE(at);
    if (hash !== NO_HASH) hashes.push(hash);
  }
  return hashes;
}

/** Up to this hash, a run that is not in the sketch is not in the text either. */
export function reachOf(hashes: number[]): number {
  return hashes[HASHES - 1] ?? NO_HASH;
}

function keepIfSmall(ascending: Uint32Array, hash: number): void {
  if (hash >= (ascending[HASHES - 1] ?? 0)) return;
  let place = HASHES - 1;
  while (place > 0 && (ascending[place - 1] ?? 0) >= hash) place--;
  if (ascending[place] === hash) return;
  ascending.copyWithin(place + 1, place);
  ascending[place] = hash;
}

/** Reads character codes, because a scan sketches every page and a pattern is several times slower. */
function wordHashes(text: string): number[] {
  const words: number[] = [];
  let word = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const isLetter = isLetterOrDigit(code);
    if (isLetter) word = mix(word, code);
    if (word !== 0 && (!isLetter || isWrittenWithoutSpaces(code))) {
      words.push(word);
      word = 0;
    }
  }
  if (word !== 0) words.push(word);
  return words;
}

function isLetterOrDigit(code: number): boolean {
  if (code < 0xc0) return (code >= 0x61 && code <= 0x7a) || (code >= 0x30 && code <= 0x39);
  const isPunctuation = (code >= 0x2000 && code <= 0x2bff) || (code >= 0x3000 && code <= 0x303f);
  return !isPunctuation;
}

/** Thai to Burmese, Khmer, and CJK. Each of their characters counts as a word. */
function isWrittenWithoutSpaces(code: number): boolean {
  return (code >= 0x0e00 && code <= 0x109f) || (code >= 0x1780 && code <= 0x17ff) || code >= 0x2e80;
}

function mix(hash: number, value: number): number {
  const product = Math.imul(Math.imul(hash, 31) + value, 0x9e3779b1);
  return product ^ (product >>> 15);
}
