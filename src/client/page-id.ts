// The same as bundle/page-id.ts, for pages without HTTPS, to which browsers offer no SHA-256.
// It follows FIPS 180-4 by itself, in a fraction of the size of a library.

const PRIMES: number[] = [];
for (let n = 2; PRIMES.length < 64; n += 1) if (PRIMES.every((prime) => n % prime)) PRIMES.push(n);

const fraction = (value: number): number => ((value % 1) * 2 ** 32) | 0;
const rotate = (word: number, by: number): number => (word >>> by) | (word << (32 - by));

export function pageId(key: string): string {
  const bytes = new TextEncoder().encode(key);
  const padded = new Uint8Array((bytes.length + 72) & ~63);
  padded.set([...bytes, 128]);
  const message = new DataView(padded.buffer);
  message.setUint32(padded.length - 4, bytes.length * 8);

  let hash = PRIMES.slice(0, 8).map((prime) => fraction(Math.sqrt(prime)));
  for (let block = 0; block < padded.length; block += 64) {
    const schedule: number[] = [];
    let state = hash;
    PRIMES.forEach((prime, round) => {
      const back = (steps: number): number => schedule[round - steps] ?? 0;
      const [x, y] = [back(15), back(2)];
      const s0 = rotate(x, 7) ^ rotate(x, 18) ^ (x >>> 3);
      const s1 = rotate(y, 17) ^ rotate(y, 19) ^ (y >>> 10);
      const word =
        round < 16 ? message.getInt32(block + round * 4) : (back(16) + s0 + back(7) + s1) | 0;
      schedule.push(word);
      const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0] = state;
      const choice = (e & f) ^ (~e & g);
      const majority = (a & b) ^ (a & c) ^ (b & c);
      const t1 =
        h +
        (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) +
        choice +
        fraction(Math.cbrt(prime)) +
        word;
      const t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority;
      state = [(t1 + t2) | 0, a, b, c, (d + t1) | 0, e, f, g];
    });
    hash = hash.map((word, index) => (word + (state[index] ?? 0)) | 0);
  }
  const hex = hash.map((word) => (word >>> 0).toString(16).padStart(8, "0"));
  return hex.slice(0, 4).join("");
}
