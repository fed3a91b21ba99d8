import type { Rewrite } from "./page-key.ts";
import type { Phrases } from "./phrases.ts";

/** The templates in `parts/` that the script puts on the page. */
export const SCRIPT_PARTS = [
  "sort",
  "own",
  "copy",
  "reply",
  "edit",
  "flag",
  "account",
  "attach",
  "alt",
] as const;
export type ScriptPart = (typeof SCRIPT_PARTS)[number];

/** `site.json`: what the script and `inject` must know to agree with the master. */
export interface SiteFile {
  master: string;
  /** The origins from which the master takes notes. */
  origins: string[];
  rewrites: Rewrite[];
  humanCheck: boolean;
  /** The most that an attachment may weigh, or 0 if the site takes none. */
  fileBytes: number;

  language: string;
  phrases: Phrases;
  parts: Record<string, string>;
}
