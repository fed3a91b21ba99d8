import type { Config } from "../../instance/settings.ts";

/** Nothing is queued for Akismet, or sent to it, unless this is so. */
export function usesAkismet({ protect_akismet, akismet_key }: Config): boolean {
  return protect_akismet !== "off" && akismet_key !== "";
}
