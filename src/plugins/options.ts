import { z } from "zod";
import { SCRIPT_PATH, SERVED_BUNDLE_PATH } from "../bundle/paths.ts";
import { PUBLIC_KEY_PATTERN } from "../bundle/public-key.ts";
import { Refusal } from "../refusal.ts";
import type { PluginOptions } from "./published/options.d.ts";

export type { PluginOptions };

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
    search: z.boolean("give true or false").default(false),
    version: z.string('give a text, such as "2.1"').optional(),
  })
  .refine(({ key, search }) => key !== undefined || !search, {
    path: ["search"],
    error: "the build can index only notes that it has pulled, so give the master's key too",
  })
  .transform(({ master, bundle, source, version, ...rest }) => {
    const root = master.replace(/\/+$/, "");
    const folder = (bundle ?? root + SERVED_BUNDLE_PATH).replace(/\/*$/, "/");
    return {
      ...rest,
      scriptUrl: folder + SCRIPT_PATH,
      source: source ?? `${root}/bundle.git`,
      version: version ?? readTheDocsVersion(),
    };
  });

function readTheDocsVersion(): string | undefined {
  const { READTHEDOCS_VERSION, READTHEDOCS_VERSION_TYPE } = process.env;
  // The "version" of a pull request's preview is its number.
  return READTHEDOCS_VERSION_TYPE === "external" ? undefined : READTHEDOCS_VERSION;
}

export type Options = z.output<typeof optionsSchema>;

export function checkOptions(given: PluginOptions | undefined): Options {
  const { data, error } = optionsSchema.safeParse(given ?? {});
  if (data) return data;
  const faults = error.issues.flatMap(faultsIn);
  throw new Refusal(
    "invalid_config",
    `The options of mirrornotes are wrong. ${faults.join("; ")}.`,
  );
}

function faultsIn(issue: z.core.$ZodIssue): string[] {
  if (issue.code === "invalid_type" && issue.path.length === 0)
    return ["Give names with their values"];
  if (issue.code !== "unrecognized_keys") return [[...issue.path, issue.message].join(": ")];
  const known = Object.keys(optionsSchema.in.shape).join(", ");
  return issue.keys.map((name) => `${name}: there is no such option, only ${known}`);
}
