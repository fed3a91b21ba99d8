import { z } from "zod";

export interface Help {
  /** The comment above the setting in a new config.toml. */
  about: string;
  /** Completes "It must be …". */
  allowed: string;
  /** A value in TOML, shown where the default teaches nothing. */
  example?: string;
}

export const help = z.registry<Help>();

export function setting<Schema extends z.ZodType>(schema: Schema, text: Help): Schema {
  help.add(schema, text);
  return schema;
}

export function count(least: number, usual: number, about: string) {
  return setting(z.int().min(least).default(usual), {
    about,
    allowed: `a whole number from ${least}`,
  });
}
