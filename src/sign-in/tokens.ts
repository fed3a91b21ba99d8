import { z } from "zod";
import { accountNamed } from "../accounts/account.ts";
import type { Context, Reading, Viewer } from "../core/context.ts";
import { accountInPerson } from "../core/in-person.ts";
import { requireRole } from "../groups/permissions.ts";
import { Refusal } from "../refusal.ts";
import { isoTime } from "../system/time.ts";
import { credentialsOf, dropCredential, issueCredential } from "./credentials.ts";

/**
 * The account with this handle, which must be the caller's own unless the caller is the site's creator.
 * A token or a sign-in link lets its holder act as that account.
 */
export function ownAccount(viewer: Viewer, handle: string, act: string): number {
  const self = accountInPerson(viewer, act);
  const { id } = accountNamed(viewer.db, handle);
  if (id !== self) requireRole(viewer, "creator", `${act} for someone else`);
  return id;
}

export function issueToken(context: Context, handle: string, label = ""): { token: string } {
  const account = ownAccount(context, handle, "make a token");
  return { token: issueCredential(context, { kind: "token", account, label }) };
}

export const signInSchema = z.object({
  id: z.int(),
  kind: z.enum(["token", "session", "mirror"]),
  label: z.string(),
  createdAt: z.string(),
  expiresAt: z.string().nullable(),
  current: z.boolean(),
});
export type SignIn = z.infer<typeof signInSchema>;

export function listSignIns(reading: Reading, handle: string): { signIns: SignIn[] } {
  const signIns = credentialsOf(reading, ownAccount(reading, handle, "list sign-ins")).map(
    (row) => ({
      ...row,
      createdAt: isoTime(row.createdAt),
      expiresAt: row.expiresAt === null ? null : isoTime(row.expiresAt),
      current: row.id === reading.caller.credential,
    }),
  );
  return { signIns };
}

export function revokeSignIn(context: Context, handle: string, id: number): { id: number } {
  const account = ownAccount(context, handle, "end a sign-in");
  if (!credentialsOf(context, account).some((row) => row.id === id)) {
    throw new Refusal("not_found", `${handle} has no sign-in or token ${id}.`);
  }
  dropCredential(context, id);
  return { id };
}
