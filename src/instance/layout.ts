import { join, resolve } from "node:path";

/** Where a master keeps its files. */
export interface Layout {
  dir: string;
  config: string;
  database: string;
  keys: string;
  bundle: string;
  templates: string;
  mail: string;
  publishLock: string;
}

export function layoutOf(folder: string): Layout {
  const dir = resolve(folder);
  return {
    dir,
    config: join(dir, "config.toml"),
    database: join(dir, "ledger.db"),
    keys: join(dir, "keys"),
    bundle: join(dir, "bundle.git"),
    templates: join(dir, "templates"),
    mail: join(dir, "mail"),
    publishLock: join(dir, "publish.lock"),
  };
}
