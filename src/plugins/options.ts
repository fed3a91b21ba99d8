import { z } from "zod";
import { SCRIPT_PATH, SERVED_BUNDLE_PATH } from "../bundle/paths.ts";
import { placeholderValue } from "../bundle/placeholder.ts";
import { PUBLIC_KEY_PATTERN } from "../bundle/public-key.ts";
import { Refusal } from "../refusal.ts";

/** What every plugin takes. */
export interface PluginOptions {
  /** The master's URL. */
  master: string;
  /** Where readers load the script and the notes from. By default, from the master. */
  bundle?: string;
  /** The master's key. With it, each build pulls the notes and writes them into the HTML. */
  key?: string;
  /** The git URL that the build pulls from. By default, the master's. */
  source?: string;
  /** Whether the site's own search finds the notes. It needs `key`. */
  search?: boolean;
}

const optionsSchema = z
  .strictObject({
    master: z.url({
      protocol: /^https?$/,
      error: 'give its URL, such as "https://notes.example.org"',
    }),
    bundle: z
      .string()
      .regex(/^(https?:\/)?\//, "give a URL, or a path that starts with /")
      .optional(),
    key: z.string().regex(PUBLIC_KEY_PATTERN, 'a key is "ed25519:" and 43 characters').optional(),
    source: z.string().min(1).optional(),
    search: z.boolean().default(false),
  })
  .refine(({ key, search }) => key !== undefined || !search, {
    path: ["search"],
    error: "the build can index only notes that it has pulled, so give the master's key too",
  })
  .transform(({ master, bundle, source, ...rest }) => {
    const root = master.replace(/\/+$/, "");
    const folder = (bundle ?? root + SERVED_BUNDLE_PATH).replace(/\/*$/, "/");
    return { ...rest, scriptUrl: folder + SCRIPT_PATH, source: source ?? `${root}/bundle.git` };
  });

export type Options = z.output<typeof optionsSchema>;

export function checkOptions(given: PluginOptions | undefined): Options {
  const { data, error } = optionsSchema.safeParse(given ?? {});
  if (data) return data;
  const faults = error.issues.map(({ path, message }) => [...path, message].join(": "));
  throw new Refusal(
    "invalid_config",
    `The options of mirrornotes are wrong. ${faults.join("; ")}.`,
  );
}

/** A page as its generator knows it. The key holds neither the site's base nor the docs' version. */
export interface DocsPage {
  key: string;
  version?: string;
  language?: string;
}

export function placeholderAttributes({
  key,
  version,
  language,
}: DocsPage): Record<string, string> {
  return {
    "data-mirrornotes": placeholderValue(key),
    ...(version && { "data-docs-version": version }),
    ...(language && { "data-language": language }),
  };
}
