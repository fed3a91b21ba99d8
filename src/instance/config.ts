import { readFileSync, statSync } from "node:fs";
import { parse, stringify, TomlError } from "smol-toml";
import type { z } from "zod";
import { messageOf, Refusal } from "../refusal.ts";
import { decodeTextFile } from "../system/encoding.ts";
import { recent } from "../system/recent.ts";
import { help } from "./define-setting.ts";
import { type Config, settingsSchema } from "./settings.ts";

const settings = new Map<string, z.ZodType>(Object.entries(settingsSchema.shape));

/** Checks settings from any source. `source` names that source in a refusal. */
export function parseSettings(values: Record<string, unknown>, source: string): Config {
  const result = settingsSchema.safeParse(values);
  if (result.success) return result.data;
  const faults = new Set(result.error.issues.map((issue) => describeFault(issue, values)));
  throw new Refusal("invalid_config", [...faults].map((fault) => `${source}: ${fault}`).join("\n"));
}

function describeFault(issue: z.core.$ZodIssue, values: Record<string, unknown>): string {
  const [name, index] = issue.path;
  const schema = settings.get(String(name));
  if (!schema) {
    const unknown = Object.keys(values).filter((key) => !settings.has(key));
    return `there is no setting ${unknown.join(" or ")}. The settings are ${[...settings.keys()].join(", ")}.`;
  }
  const value = values[String(name)];
  const wrong =
    Array.isArray(value) && typeof index === "number"
      ? `cannot hold ${JSON.stringify(value[index])}`
      : `cannot be ${typeof value === "number" ? value : JSON.stringify(value)}`;
  return `${String(name)} ${withoutSecrets(wrong)}. It must be ${help.get(schema)?.allowed}.`;
}

/** A refusal may end up in a log. */
function withoutSecrets(text: string): string {
  return text.replace(/(secret":)"(\\.|[^"])*"/g, '$1"…"').replace(/(:\/\/)[^/\s"]+@/g, "$1…@");
}

export function readConfig(path: string): Config {
  try {
    return parseSettings(parse(decodeTextFile(readFileSync(path)).replace(/\r\n?/g, "\n")), path);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const [cause] = error.message.split("\n");
    throw new Refusal(
      "invalid_config",
      `${path}, line ${error.line}: ${cause}\n${withoutSecrets(error.codeblock)}`,
    );
  }
}

/** A config.toml that explains every setting. Those not chosen stand commented out. */
export function formatConfig(config: Config, chosen: string[]): string {
  const sections = Object.entries(config).map(([name, value]) => {
    const text = help.get(settings.get(name) ?? settingsSchema);
    const example = text?.example ? `\n# For example: ${text.example}` : "";
    const line = `${chosen.includes(name) ? "" : "# "}${name} = ${tomlValue(value)}`;
    return `${asComment(text?.about ?? "")}${example}\n${line}\n`;
  });
  const heading =
    "The settings of this mirrornotes master. A setting that is commented out shows its default. A running `serve` follows changes to this file.";
  return [`${asComment(heading)}\n`, ...sections].join("\n");
}

function tomlValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(tomlValue).join(", ")}]`;
  if (typeof value === "object" && value !== null) {
    const pairs = Object.entries(value).map(([key, inner]) => `${key} = ${tomlValue(inner)}`);
    return `{ ${pairs.join(", ")} }`;
  }
  return stringify({ value }).trim().slice("value = ".length);
}

function asComment(text: string): string {
  const lines = text.match(/\S.{0,76}(?=\s|$)/g) ?? [];
  return lines.map((line) => `# ${line}`).join("\n");
}

/**
 * Gives the settings as the file has them now, so that `serve` and a command run from cron never
 * publish with different ones. A file that turns bad is reported once, and the last good one stays.
 */
export function followConfig(path: string, warn: (message: string) => void): () => Config {
  const stampOfFile = (): string => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;
  };
  let stamp = stampOfFile();
  let config = readConfig(path);
  // One look at the file serves all that runs without waiting in between.
  return recent(() => {
    const latest = stampOfFile();
    if (latest === stamp) return config;
    stamp = latest;
    try {
      config = readConfig(path);
    } catch (error) {
      warn(`${messageOf(error)}\nThe previous settings stay in force.`);
    }
    return config;
  }, queueMicrotask);
}
