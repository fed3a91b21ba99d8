import { existsSync, statfsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { readConfig } from "./instance/config.ts";
import { type Layout, layoutOf } from "./instance/layout.ts";
import { Master } from "./master.ts";
import { transportTo } from "./notify/mail.ts";
import { machineFault, messageOf } from "./refusal.ts";
import { filesUnder, withScratchFolder } from "./system/files.ts";
import { git, isLocalPath, withoutCredentials } from "./system/git.ts";
import { damageIn, prepareRepository } from "./system/repository.ts";
import { SECOND } from "./system/time.ts";

const OLDEST_GIT = [2, 34] as const;
const LEAST_FREE_BYTES = 2 ** 28;
const REMOTE_PATIENCE = 15 * SECOND;

export interface Diagnosis {
  check: string;
  ok: boolean;
  /** What was found, or what is wrong. */
  text: string;
}

/** Gives what it found, and throws what is wrong. */
type Check = [name: string, run: () => string | Promise<string>];

/** Tries all that a master depends on, as far as it opens. It sends no mail, and pushes nothing. */
export async function diagnose(dir: string): Promise<Diagnosis[]> {
  const layout = layoutOf(dir);
  const found: Diagnosis[] = [];
  async function attempt([check, run]: Check): Promise<void> {
    try {
      found.push({ check, ok: true, text: await run() });
    } catch (error) {
      found.push({ check, ok: false, text: messageOf(machineFault(error) ?? error) });
    }
  }

  const opened: Master[] = [];
  await attempt(["git", () => checkGit(layout)]);
  await attempt(["config", () => `it is sound, and its url is ${readConfig(layout.config).url}`]);
  if (found.at(-1)?.ok)
    await attempt([
      "master",
      () => {
        opened.push(Master.open(dir));
        return "its keys and its database open";
      },
    ]);
  for (const master of opened) {
    for (const check of checksOf(master)) await attempt(check);
    master.close();
  }
  return found;
}

async function checkGit({ bundle }: Layout): Promise<string> {
  const version = (await git(bundle, ["version"])).toString().trim();
  const [major = 0, minor = 0] = version.match(/\d+/g)?.map(Number) ?? [];
  if (major > OLDEST_GIT[0] || (major === OLDEST_GIT[0] && minor >= OLDEST_GIT[1])) return version;
  throw new Error(`${version} is too old. Install ${OLDEST_GIT.join(".")} or later.`);
}

function checksOf(master: Master): Check[] {
  const { layout, ledger } = master;
  const { smtp_url, remotes } = master.config();
  return [
    ["secrets", () => checkSecrets(layout)],
    ["disk", () => checkDisk(layout)],
    [
      "database",
      () => {
        const report = ledger.db.value<string>("PRAGMA quick_check(1)");
        if (report === "ok") return "its pages are sound; verify also checks the ledger";
        throw new Error(
          `SQLite reports: ${report}. Put a backup in its place with: mirrornotes restore FILE`,
        );
      },
    ],
    [
      "templates",
      async () =>
        `they compile, in the language ${(await master.publisher()).renderer().config.language}`,
    ],
    [
      "bundle",
      async () => {
        const damage = await damageIn(layout.bundle);
        if (damage) throw new Error(`${damage} Make it again with: mirrornotes rebuild`);
        return existsSync(layout.bundle) ? "its objects are sound" : "the next publish makes it";
      },
    ],
    [
      "mail",
      async () => {
        if (smtp_url === "") return `there is no smtp_url, so mail is written to ${layout.mail}`;
        await transportTo(smtp_url)
          .verify()
          .catch((error) => {
            throw new Error(
              `${new URL(smtp_url).host} takes no mail (${messageOf(error)}). Check smtp_url.`,
            );
          });
        return `${new URL(smtp_url).host} accepts us`;
      },
    ],
    ...remotes.map((url): Check => ["remote", () => checkRemote(layout, url)]),
  ];
}

function checkSecrets({ keys, config, database }: Layout): string {
  const files = [config, database, ...filesUnder(keys).map((name) => join(keys, name))];
  const open =
    process.platform === "win32" ? [] : files.filter((path) => statSync(path).mode & 0o077);
  const owners = new Set(files.map((path) => statSync(path).uid));
  if (owners.size > 1)
    throw new Error(
      "They belong to different users. Give all to the one who runs serve, with chown.",
    );
  if (open.length > 0) throw new Error(`Others can read them. Run: chmod 600 ${open.join(" ")}`);
  return "only their owner can read the keys, the config and the database";
}

/** An erasure rewrites the database, and so needs room for a second one. */
function checkDisk({ dir, database }: Layout): string {
  const { bavail, bsize } = statfsSync(dir);
  const free = `${Math.floor((bavail * bsize) / 2 ** 20)} MB are free`;
  if (bavail * bsize < Math.max(LEAST_FREE_BYTES, 2 * statSync(database).size))
    throw new Error(`Only ${free}. Free some space.`);
  return free;
}

function checkRemote({ dir }: Layout, url: string): Promise<string> {
  const target = isLocalPath(url) ? resolve(dir, url) : url;
  return withScratchFolder(async (folder) => {
    const repository = join(folder, "empty.git");
    await prepareRepository(repository);
    // Tries a push that sends nothing, to learn whether it is allowed.
    await git(
      repository,
      ["push", "--dry-run", "--verbose", target, ":refs/heads/mirrornotes-doctor"],
      { silenceLimit: REMOTE_PATIENCE },
    ).catch((error) => {
      throw new Error(`${withoutCredentials(url)}: ${messageOf(error)}`);
    });
    return `${withoutCredentials(url)} lets us push`;
  });
}
