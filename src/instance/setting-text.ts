import { parse, stringify } from "smol-toml";
import { SETTING_SCHEMAS } from "./settings.ts";

// A setting's value as text: in the file, in a variable, on the command line and in a form.

/** On one line, whatever the value. */
export function tomlValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(tomlValue).join(", ")}]`;
  if (typeof value === "object" && value !== null) {
    const pairs = Object.entries(value).map(([key, inner]) => `${key} = ${tomlValue(inner)}`);
    return `{ ${pairs.join(", ")} }`;
  }
  return stringify({ value }).trim().slice("value = ".length);
}

/** A text needs no quotes, and a list only commas or lines. All else is written as in TOML. */
export function valueFromText(name: string, text: string): unknown {
  const usual = SETTING_SCHEMAS.get(name)?.parse(undefined);
  if (typeof usual === "string") return text;
  if (!Array.isArray(usual) || text.trim().startsWith("[")) return fromToml(text);
  const isOfTables = text.trim().startsWith("{");
  const items = text
    .split(isOfTables ? /,?\s*\n/ : /[,\n]/)
    .map((item) => item.trim())
    .filter((item) => item !== "");
  return isOfTables ? fromToml(`[${items.join()}]`) : items;
}

/** What `valueFromText` reads back. A list has a line for each item. */
export function textOfValue(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOfValue).join("\n");
  return typeof value === "string" ? value : tomlValue(value);
}

function fromToml(text: string): unknown {
  try {
    return parse(`value = ${text}`).value;
  } catch {
    // The check of the setting will say what it must be.
    return text;
  }
}
