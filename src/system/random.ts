import { randomBytes } from "node:crypto";

const POOL_BYTES = 4096;
let unused = Buffer.alloc(0);

/** For salts and nonces. Asking the system for 16 bytes costs as much as asking for thousands. */
export function fewRandomBytes(count: number): Buffer {
  if (unused.length < count) unused = randomBytes(POOL_BYTES);
  const bytes = unused.subarray(0, count);
  unused = unused.subarray(count);
  return bytes;
}
