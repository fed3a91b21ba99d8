import { WRITING_SCRIPT_PATH } from "../bundle/paths.ts";
import { inBundle } from "./mirror.ts";

type Writing = typeof import("./write.ts");

let loading: Promise<Writing> | undefined;
let failures = 0;

/** Most readers only read, so all that writing takes is loaded on its first use. */
export function loadWriting(): Promise<Writing> {
  // A browser remembers that a module's URL has failed, so each new attempt needs another.
  loading ??= import(inBundle(WRITING_SCRIPT_PATH + (failures ? `?${failures}` : ""))).catch(
    (error) => {
      failures += 1;
      loading = undefined;
      throw error;
    },
  );
  return loading;
}
