import type { IncomingMessage } from "node:http";
import { finished } from "node:stream/promises";
import { LIMITS } from "../limits.ts";

const MOST_SKIPPED = 2 * LIMITS.fileBytes;

/**
 * Reads the rest of a refused request, and drops it. A proxy that is cut off while it still sends
 * tells its client of a bad gateway, in place of our refusal.
 */
export async function skipUnreadBody(request: IncomingMessage): Promise<void> {
  if (request.complete || !(Number(request.headers["content-length"]) <= MOST_SKIPPED)) return;
  await finished(request.resume()).catch(() => {});
}
