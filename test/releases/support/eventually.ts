import { setTimeout } from "node:timers/promises";

const PATIENCE_MS = 30_000;

/** Asks until `find` gives something. */
export async function eventually(what, find) {
  const deadline = Date.now() + PATIENCE_MS;
  while (Date.now() < deadline) {
    const found = await find();
    if (found) return found;
    await setTimeout(25);
  }
  throw new Error(`${what} did not come`);
}
