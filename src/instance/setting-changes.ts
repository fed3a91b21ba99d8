import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { LIMITS } from "../limits.ts";
import { Refusal } from "../refusal.ts";
import { overridingTemplates } from "../render/template-files.ts";
import { themeSources } from "../render/translations.ts";
import { type ConfigFile, readConfigFile, requireChangeable, textWith } from "./config-file.ts";
import type { Layout } from "./layout.ts";
import { unknownSetting } from "./setting-faults.ts";
import { textOfValue } from "./setting-text.ts";
import { SETTING_HELP, settingsSchema } from "./settings.ts";

/** `from` is what its author saw. The change is refused if the file has something else by now. */
export const settingChangeSchema = z.object({
  name: z.string(),
  from: z.unknown(),
  to: z.unknown(),
});
export type SettingChange = z.infer<typeof settingChangeSchema>;

export function requireInBrowser(name: string): void {
  const help = SETTING_HELP.get(name);
  if (!help) throw new Refusal("not_found", `Nothing was changed: ${unknownSetting(name)}`);
  if (!help.inBrowser)
    throw new Refusal("forbidden", `${name} can be changed only in config.toml itself.`);
}

/** The value in its usual form, or a sentence on why it will not do. */
export function checkValue(
  layout: Layout,
  name: string,
  given: unknown,
): { value: unknown } | { fault: string } {
  requireInBrowser(name);
  const { data } = settingsSchema.safeParse({ [name]: given });
  if (!data) return { fault: `It must be ${SETTING_HELP.get(name)?.allowed}.` };
  const value = new Map(Object.entries(data)).get(name);
  if (textOfValue(value).length > LIMITS.noteLength)
    return { fault: `It is at most ${LIMITS.noteLength} characters long.` };
  try {
    // Nothing can be published in a language that has no translation.
    const overrides = overridingTemplates(layout.templates);
    for (const { language } of [data, ...data.languages]) themeSources(language, overrides);
  } catch (error) {
    if (error instanceof Refusal) return { fault: error.message };
    throw error;
  }
  return { value };
}

export function requireValue(layout: Layout, name: string, given: unknown): unknown {
  const checked = checkValue(layout, name, given);
  if ("value" in checked) return checked.value;
  throw new Refusal("invalid_request", `${name} was not changed. ${checked.fault}`);
}

/** The file as it is now, and its text after the changes. Whatever stands in their way is refused here. */
export function planChanges(
  layout: Layout,
  changes: SettingChange[],
): { file: ConfigFile; text: string } {
  const file = readConfigFile(layout.config);
  requireChangeable(file);
  const values = new Map<string, unknown>();
  for (const { name, from, to } of changes) {
    const value = requireValue(layout, name, to);
    if (!isDeepStrictEqual(values.get(name) ?? file.values.get(name), from))
      throw new Refusal(
        "conflict",
        `The setting ${name} has been changed since, and stays as it is.`,
      );
    values.set(name, value);
  }
  return { file, text: textWith(file, values) };
}
