import type {
  PASSAGES_SCRIPT_PATH,
  READING_SCRIPT_PATH,
  WRITING_SCRIPT_PATH,
} from "../bundle/paths.ts";
import { inBundle } from "./bundle-url.ts";

/** What each script exports, by its path in the bundle. */
interface LazyScripts {
  [PASSAGES_SCRIPT_PATH]: typeof import("./passages.ts");
  [READING_SCRIPT_PATH]: typeof import("./read.ts");
  [WRITING_SCRIPT_PATH]: typeof import("./write.ts");
}

const loading: { [Path in keyof LazyScripts]?: Promise<LazyScripts[Path]> } = {};
let failures = 0;

/** Loads a script on its first use. Each is built by itself, so they share no variables. */
export function loadScript<Path extends keyof LazyScripts>(path: Path): Promise<LazyScripts[Path]> {
  // A browser remembers that a module's URL has failed, so each new attempt needs another.
  loading[path] ??= import(inBundle(failures ? `${path}?${failures}` : path)).catch((error) => {
    failures += 1;
    delete loading[path];
    throw error;
  });
  return loading[path];
}
