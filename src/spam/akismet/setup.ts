import type { Config } from "../../instance/settings.ts";

export function missingAkismetSettings(config: Config): string[] {
  return (["akismet_key", "akismet_url"] as const).filter((name) => config[name] === "");
}

/** Nothing is queued for Akismet, or sent to it, unless this is so. */
export function usesAkismet(config: Config): boolean {
  return config.protect_akismet !== "off" && missingAkismetSettings(config).length === 0;
}
