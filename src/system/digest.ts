import { hash } from "node:crypto";

/** The SHA-256 of the parts, one after another, in hex. */
export function sha256(...parts: (string | Uint8Array)[]): string {
  const [first = ""] = parts;
  return hash(
    "sha256",
    parts.length > 1 ? Buffer.concat(parts.map((part) => Buffer.from(part))) : first,
  );
}
