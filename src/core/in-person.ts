import { Refusal } from "../refusal.ts";
import type { Viewer } from "./context.ts";

/** The caller's account, for deeds that someone must do in person, and so never through a mirror. */
export function accountInPerson({ caller }: Viewer, deed: string): number {
  if (caller.account === null) throw new Refusal("sign_in_needed", `Sign in to ${deed}.`);
  if (caller.mirror !== undefined) {
    throw new Refusal(
      "forbidden",
      `You cannot ${deed}: a mirror's token can only contribute in public.`,
    );
  }
  return caller.account;
}
