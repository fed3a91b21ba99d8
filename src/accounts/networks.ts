import type { Context, Reading } from "../core/context.ts";
import { Refusal } from "../refusal.ts";
import { accountNamed, handleOf } from "./account.ts";
import { isIp, networkOf } from "./ip.ts";

// Votes and flags name a network by a number. What the number stands for is kept beside the ledger,
// encrypted, and goes once the network has been quiet for as long as IP addresses are kept.

const PURPOSE = "address";

export function knownNetwork({ db, keys }: Reading, ip: string): number | undefined {
  const hash = keys.keyedHash(PURPOSE, networkOf(ip));
  return db.value("SELECT id FROM networks WHERE hash = ?", hash);
}

/** The number of the caller's network. */
export function networkNumber({ db, keys, caller, now }: Context): number {
  const network = networkOf(caller.ip ?? "");
  const hash = keys.keyedHash(PURPOSE, network);
  const known = db.value<number>("SELECT id FROM networks WHERE hash = ?", hash);
  if (known !== undefined) {
    db.run("UPDATE networks SET seen_at = ? WHERE id = ?", now, known);
    return known;
  }
  db.run(
    "INSERT INTO networks (hash, sealed, seen_at) VALUES (?, ?, ?)",
    hash,
    keys.seal(PURPOSE, network),
    now,
  );
  return Number(db.value("SELECT last_insert_rowid()"));
}

/** Tells people apart for "once each" rules, without saying where an anonymous one is. */
export function personOf(context: Context): string {
  const { account } = context.caller;
  return account === null ? `network:${networkNumber(context)}` : `account:${account}`;
}

/** For moderators: a handle with its @, or an IP address, or null if that is erased. */
export function nameOfPerson({ db, keys }: Reading, person: string): string | null {
  const [kind, id] = person.split(":");
  if (kind === "account") {
    const handle = handleOf(db, Number(id));
    return handle === undefined ? null : `@${handle}`;
  }
  const sealed = db.value<string>("SELECT sealed FROM networks WHERE id = ?", Number(id));
  return (sealed && keys.unseal(PURPOSE, sealed)) ?? null;
}

/** The reverse of `nameOfPerson`. */
export function personNamed(reading: Reading, name: string): string {
  if (!isIp(name)) return `account:${accountNamed(reading.db, name).id}`;
  const network = knownNetwork(reading, name);
  if (network === undefined)
    throw new Refusal("not_found", `No recent vote or flag is from ${name}.`);
  return `network:${network}`;
}
