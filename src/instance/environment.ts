import { readFileSync } from "node:fs";
import { parse } from "smol-toml";
import { messageOf, Refusal } from "../refusal.ts";
import { decodeTextFile } from "../system/encoding.ts";
import { settingsSchema } from "./settings.ts";

export function variableOf(setting: string): string {
  return `MIRRORNOTES_${setting.toUpperCase()}`;
}

/**
 * The settings that variables give, which outrank the file's. Other variables with our prefix are
 * let be, since Kubernetes makes some for a service of our name.
 */
export function settingsInEnvironment(): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const [name, schema] of Object.entries(settingsSchema.shape)) {
    const text = textOf(variableOf(name));
    if (text !== undefined) values[name] = valueFrom(text, schema.parse(undefined));
  }
  return values;
}

/** An empty variable counts as none. With `_FILE`, a container's secret is read from where it is mounted. */
function textOf(variable: string): string | undefined {
  const file = process.env[`${variable}_FILE`];
  if (!file) return process.env[variable] || undefined;
  try {
    return decodeTextFile(readFileSync(file)).trim();
  } catch (error) {
    throw new Refusal("invalid_config", `${variable}_FILE cannot be read: ${messageOf(error)}`);
  }
}

/** A text needs no quotes, and a list of texts only commas. All else is written as in TOML. */
function valueFrom(text: string, usual: unknown): unknown {
  if (typeof usual === "string") return text;
  if (Array.isArray(usual) && !text.trim().startsWith("["))
    return text.split(",").map((item) => item.trim());
  try {
    return parse(`value = ${text}`).value;
  } catch {
    // The check of the setting will say what it must be.
    return text;
  }
}
