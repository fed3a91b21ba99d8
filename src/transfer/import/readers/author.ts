import { isIP } from "node:net";
import { Parser } from "htmlparser2";
import { requireShort } from "../limits.ts";

const ENTITY = /&#?\w{1,32};/g;

/** A name as it was shown. Sources store it escaped, and twice over after an earlier move. */
export function nameOf(given: string | undefined): string | null {
  requireShort({ author: given });
  const name = decodeEntities(decodeEntities(given ?? ""));
  return name.trim() || null;
}

/** Many sources keep only a hash in this field, which is of no use here. */
export function emailOf(given: string | undefined): string | null {
  requireShort({ email: given });
  const email = given?.trim() ?? "";
  return /^[^\s@]+@[^\s@]+$/.test(email) ? email : null;
}

export function ipOf(given: string | undefined): string | null {
  requireShort({ ip: given });
  const ip = given?.trim() ?? "";
  return isIP(ip) ? ip : null;
}

function decodeEntities(text: string): string {
  return text.replace(ENTITY, (entity) => {
    const parts: string[] = [];
    new Parser({ ontext: (part) => parts.push(part) }).end(entity);
    return parts.join("");
  });
}
