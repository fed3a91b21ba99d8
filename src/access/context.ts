import type { Keys } from "../instance/keys.ts";
import type { Config } from "../instance/settings.ts";
import type { Transaction } from "../ledger/ledger.ts";
import { Refusal } from "../refusal.ts";
import { networkOf } from "./address.ts";
import { includesRole, type Role } from "./roles.ts";

/** The outcome of a human check: a challenge of ours that was solved, or a failed attempt. */
export type Proof = { challenge: string; expiresAt: number } | "wrong";

/** Who is asking, as far as a door could tell. What they may do is for the command to decide. */
export interface Caller {
  account: number | null;
  /** Absent on the command line. */
  address?: string;
  /** The secret that an anonymous author's browser keeps for one note. */
  noteSecret?: string;
  proof?: Proof;
}

/** What every command is given. */
export interface Context extends Transaction {
  caller: Caller;
  config: Config;
  keys: Keys;
}

export type Command<Result> = (context: Context) => Result;

/** Read inside the transaction, so that a role taken away a moment ago no longer counts. */
export function roleOf({ db, caller }: Context): Role {
  if (caller.account === null) return "reader";
  return db.value<Role>("SELECT role FROM accounts WHERE id = ?", caller.account) ?? "banned";
}

export function hasRole(context: Context, role: Role): boolean {
  return includesRole(roleOf(context), role);
}

/** `deed` completes "You cannot …". */
export function requireRole(context: Context, role: Role, deed: string): void {
  const held = roleOf(context);
  if (includesRole(held, role)) return;
  const cause = held === "banned" ? "this account is banned" : `that takes the role ${role}`;
  throw new Refusal("forbidden", `You cannot ${deed}: ${cause}.`);
}

/** Tells people apart for "once each" rules, without saying where an anonymous one is. */
export function personOf({ caller, keys }: Context): string {
  if (caller.account !== null) return `account:${caller.account}`;
  return `address:${keys.keyedHash("address", networkOf(caller.address ?? "")).slice(0, 32)}`;
}
