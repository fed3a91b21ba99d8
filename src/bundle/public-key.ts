import { createPublicKey, type KeyObject } from "node:crypto";

const PREFIX = "ed25519:";
export const PUBLIC_KEY_PATTERN = /^ed25519:[\w-]{43}$/;

/** The public half of a signing key, as people see and type it. */
export function publicKeyOf(signingKey: KeyObject): string {
  return PREFIX + createPublicKey(signingKey).export({ format: "jwk" }).x;
}

export function parsePublicKey(text: string): KeyObject {
  const key = { kty: "OKP", crv: "Ed25519", x: text.slice(PREFIX.length) };
  return createPublicKey({ key, format: "jwk" });
}
