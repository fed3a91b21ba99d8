import type { Ledger } from "../ledger/ledger.ts";
import type { Clock } from "../system/time.ts";
import type { Keys } from "./keys.ts";
import type { Layout } from "./layout.ts";
import type { Config } from "./settings.ts";

/** An open master, as the parts below it see it. */
export interface Instance {
  readonly layout: Layout;
  readonly ledger: Ledger;
  readonly keys: Keys;
  readonly clock: Clock;
  /** The settings as they are now. */
  config(): Config;
  warn(message: string): void;
}
