import { networkOf } from "../accounts/ip.ts";
import type { Database } from "../ledger/database.ts";
import { SITE } from "./group.ts";

// A block keeps an account, or the anonymous readers at an IP address, from contributing in a group.
// An account that is blocked on the whole site is deactivated: it cannot sign in either.

export function isAccountBlocked(db: Database, account: number, group: number = SITE): boolean {
  return (
    db.value(
      "SELECT 1 FROM blocks WHERE account = ? AND group_id = ? AND active",
      account,
      group,
    ) === 1
  );
}

export function isIpBlocked(db: Database, ip: string | undefined, group: number = SITE): boolean {
  if (ip === undefined) return false;
  return (
    db.value(
      `SELECT 1 FROM contents CROSS JOIN blocks ON blocks.id = contents.seq
       WHERE field = 'blocked' AND value = ? AND active AND group_id IN (${SITE}, ?)`,
      networkOf(ip),
      group,
    ) === 1
  );
}
