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
  /** The policy lists that this site shares, and copies of those that it subscribes to. */
  lists: string;
  subscriptions: string;
  /** The tips of those remotes whose branches are more than the bundle's own commits. */
  remoteCopies: string;
  remoteLocks: string;
  publishLock: string;
  upkeepLock: string;
  scrubLock: string;
  /** Held by whoever writes a backup inside the folder. */
  backupLock: string;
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
    lists: join(dir, "lists"),
    subscriptions: join(dir, "subscriptions"),
    remoteCopies: join(dir, "remotes"),
    remoteLocks: join(dir, "remotes.lock"),
    publishLock: join(dir, "publish.lock"),
    upkeepLock: join(dir, "upkeep.lock"),
    scrubLock: join(dir, "scrub.lock"),
    backupLock: join(dir, "backup.lock"),
  };
}
