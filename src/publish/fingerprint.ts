import type { Config } from "../instance/settings.ts";
import type { ThemeSources } from "../render/translations.ts";
import { RENDERER_VERSION } from "../render/version.ts";
import { sha256 } from "../system/digest.ts";
import { PACKAGE_VERSION } from "../system/package.ts";
import { languagesIn } from "./languages.ts";

/** The settings that page files are rendered from. No other can make a page stale. */
export function pageSettings({
  url,
  title,
  language,
  sort,
  form_guidance,
  points,
  bundle_paths,
  phpnet,
  feedback,
  licence,
  support_url,
}: Config) {
  return {
    master: url,
    title,
    language,
    sort,
    guidance: form_guidance,
    points,
    phpnet,
    feedback,
    licence,
    hasSupport: support_url !== "",
    bundle: bundle_paths[0] ?? "/",
  };
}

/** Whether a template or a phrase can show in the bundle, rather than on the master alone. */
export function isForBundle([name]: [string, unknown]): boolean {
  return !/^master[./]/.test(name);
}

/** Changes whenever the same notes could give other page files. It needs no renderer loaded. */
export function pagesFingerprint(config: Config, { files, phrases }: ThemeSources): string {
  const templates = [...files].filter(([name]) => name.endsWith(".hbs"));
  const sources = [...templates, ...Object.entries(phrases)].filter(isForBundle);
  return fingerprint([PACKAGE_VERSION, RENDERER_VERSION, pageSettings(config), sources]);
}

/** The same for the whole bundle, in all its languages. */
export function bundleFingerprint(
  config: Config,
  sourcesIn: (language: string) => ThemeSources,
): string {
  const each = languagesIn(config).map((language) =>
    pagesFingerprint({ ...config, language }, sourcesIn(language)),
  );
  return fingerprint([config.languages, each]);
}

export function fingerprint(inputs: unknown): string {
  return sha256(JSON.stringify(inputs)).slice(0, 32);
}
