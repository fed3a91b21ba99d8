import { randomBytes } from "node:crypto";
import type { Database } from "../ledger/database.ts";
import { Refusal } from "../refusal.ts";
import { sha256 } from "../system/digest.ts";
import { accountNamed } from "./accounts.ts";
import { type Context, requireRole } from "./context.ts";

/** Only the token's hash is kept, so this is the one time that it can be shown. */
export function issueToken(context: Context, handle: string): { token: string } {
  const account = accountNamed(context.db, handle);
  if (account !== context.caller.account) {
    requireRole(context, "creator", "make a token for someone else");
  }
  const token = `mn_${randomBytes(32).toString("base64url")}`;
  context.db.run(
    "INSERT INTO api_tokens (hash, account, created_at) VALUES (?, ?, ?)",
    sha256(token),
    account,
    context.now,
  );
  return { token };
}

export function accountOfToken(db: Database, token: string): number {
  const account = db.value<number>("SELECT account FROM api_tokens WHERE hash = ?", sha256(token));
  if (account === undefined) {
    throw new Refusal(
      "invalid_token",
      "This master does not know that token. Make one with: mirrornotes user token HANDLE",
    );
  }
  return account;
}
