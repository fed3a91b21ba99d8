import type { Config } from "../instance/settings.ts";
import { sha256 } from "../system/digest.ts";
import { withoutCredentials } from "../system/git.ts";

/** A served bundle folder that the settings list. */
export interface Mirror {
  /** Tells it from the others, and holds no secret. */
  id: string;
  /** As it is listed, but without its credentials. */
  url: string;
  /** With its credentials, and ending in a slash. Only what lies below this is ever asked for. */
  folder: string;
}

export function mirrorsOf({ mirrors }: Config): Mirror[] {
  const listed = mirrors.map((given): Mirror => {
    const folder = new URL(given).href.replace(/(\/manifest\.json|\/*)$/, "/");
    return { id: sha256(withoutCredentials(folder)), url: withoutCredentials(given), folder };
  });
  return listed.filter(({ id }, index) => listed.findIndex((each) => each.id === id) === index);
}
