import { checkSettings } from "./config.ts";
import { SECTIONS } from "./define-setting.ts";
import { tomlValue } from "./setting-text.ts";
import { SETTING_HELP } from "./settings.ts";

const ESSENTIALS = ["url", "site", "title", "trust_proxy", "smtp_url"];
const RULE = `# ${"-".repeat(77)}`;
const INTRODUCTION =
  "The settings of this mirrornotes master. A setting that is commented out shows its default. A running `serve` follows changes to this file, and owners can change most of it under Settings in the panel.";

/** A config.toml that explains every setting. Those not chosen stand commented out. */
export function formatConfig(chosen: Record<string, unknown>): string {
  const values = new Map(Object.entries(checkSettings(chosen, "init")));
  const paragraphOf = (name: string): string => {
    const { about = "", example } = SETTING_HELP.get(name) ?? {};
    const line = `${name in chosen ? "" : "# "}${name} = ${tomlValue(values.get(name))}`;
    return `${asComment(about)}\n${example ? `# For example: ${example}\n` : ""}${line}\n`;
  };
  // Headings are comments, since a TOML table would change the names of the settings below it.
  const headed = (heading: string, names: string[]): string[] => [
    `${RULE}\n# ${heading}\n${RULE}\n`,
    ...names.map(paragraphOf),
  ];
  const others = [...SETTING_HELP].filter(([name]) => !ESSENTIALS.includes(name));
  const namesIn = (wanted: string): string[] =>
    others.filter(([, { section }]) => section === wanted).map(([name]) => name);
  return [
    `${asComment(INTRODUCTION)}\n`,
    ...headed("What every site needs", ESSENTIALS),
    ...Object.entries(SECTIONS).flatMap(([section, heading]) => headed(heading, namesIn(section))),
  ].join("\n");
}

function asComment(text: string): string {
  const lines = text.match(/\S.{0,76}(?=\s|$)/g) ?? [];
  return lines.map((line) => `# ${line}`).join("\n");
}
