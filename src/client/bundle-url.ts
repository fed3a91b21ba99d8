import { SCRIPT_PATH } from "../bundle/paths.ts";
import { one } from "./dom.ts";

// Everything that reading needs comes from the folder that this script was loaded from.
export const ownTag = document.currentScript ?? one(document, `script[src*="${SCRIPT_PATH}"]`);
const base = ownTag instanceof HTMLScriptElement ? ownTag.src : location.href;

export function inBundle(path: string): string {
  return new URL(path, base).href;
}
