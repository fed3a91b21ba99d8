import { createCipheriv, createDecipheriv } from "node:crypto";
import { fewRandomBytes } from "./random.ts";

const CIPHER = "aes-256-gcm";
const OPTIONS = { authTagLength: 16 };

export function encrypt(key: Buffer, text: string): string {
  const nonce = fewRandomBytes(12);
  const cipher = createCipheriv(CIPHER, key, nonce, OPTIONS);
  const data = Buffer.concat([cipher.update(text), cipher.final()]);
  return [nonce, cipher.getAuthTag(), data].map((part) => part.toString("base64url")).join(".");
}

/** Gives `undefined` for anything that was not encrypted with this key, or was changed since. */
export function decrypt(key: Buffer, sealed: string): string | undefined {
  const [nonce, tag, data] = sealed.split(".").map((part) => Buffer.from(part, "base64url"));
  if (!nonce || !tag || !data) return undefined;
  try {
    const decipher = createDecipheriv(CIPHER, key, nonce, OPTIONS).setAuthTag(tag);
    return Buffer.concat([decipher.update(data), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}
