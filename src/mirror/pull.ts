import { mkdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readManifest } from "../bundle/manifest.ts";
import { BRANCH, MANIFEST_PATH } from "../bundle/paths.ts";
import { predecessorsOf } from "../bundle/succession.ts";
import { messageOf, Refusal } from "../refusal.ts";
import { readIfPresent, withScratchFolder } from "../system/files.ts";
import { withoutCredentials } from "../system/git.ts";
import { fetchBranch, isLocalPath } from "../system/git-remote.ts";
import { withLock } from "../system/lock.ts";
import { noProgress, type Progress } from "../system/progress.ts";
import { readObjects } from "../system/repository.ts";
import { inSoundRepository } from "../system/repository-repair.ts";
import { MINUTE } from "../system/time.ts";
import { applyChanges } from "./apply.ts";
import { changesBetween, changesToReach } from "./changes.ts";
import {
  type MirrorLayout,
  type MirrorState,
  mirrorLayout,
  readState,
  writeState,
} from "./state.ts";
import { readSignedBundle, requireSuccessor, type SignedBundle } from "./trust.ts";
import { tendRepository } from "./upkeep.ts";

const SILENCE_LIMIT = MINUTE;

export interface PullOptions {
  source: string;
  dest: string;
  /** The key to trust from now on. Without it, the one pinned by the first pull. */
  key?: string;
  /** Where git's data and the pinned key are kept. By default, beside `dest`. */
  state?: string;
  /** Fetches only the latest commit, into a folder that is deleted afterwards. */
  stateless?: boolean;
  /** Compares every file, and so repairs a folder that someone has changed. */
  full?: boolean;
  /** Fetches and verifies, and leaves `dest` and the pinned key as they are. */
  preview?: boolean;
  progress?: Progress;
  warn?(message: string): void;
  signal?: AbortSignal;
}

export interface PullResult {
  revision: number;
  publishedAt: string;
  commit: string;
  key: string;
  /** Whether this pull is the first to trust that key. */
  pinned: boolean;
  /** False if the mirror had this bundle already. */
  changed: boolean;
  filesWritten: number;
  filesRemoved: number;
}

/** Brings DEST up to the source's bundle. Nothing in DEST changes until all of it is verified. */
export function pull(options: PullOptions): Promise<PullResult> {
  if (!options.stateless) return pullInto(mirrorLayout(options.dest, options.state), options);
  return withScratchFolder((state) => pullInto(mirrorLayout(options.dest, state), options));
}

function pullInto(layout: MirrorLayout, options: PullOptions): Promise<PullResult> {
  const { repository } = layout;
  // Git's history holds removed notes, so even a web server that is let near must not read it.
  mkdirSync(dirname(dirname(repository)), { recursive: true });
  mkdirSync(dirname(repository), { recursive: true, mode: 0o700 });
  const warn = options.warn ?? (() => {});
  return withLock(layout.lock, () =>
    inSoundRepository(repository, warn, () => fetchAndApply(layout, options)),
  );
}

async function fetchAndApply(layout: MirrorLayout, options: PullOptions): Promise<PullResult> {
  const { dest, repository } = layout;
  const state = readState(layout) ?? stateOfFolder(dest);
  await fetchBundle(repository, options);
  const next = await readSignedBundle(repository, BRANCH);
  const { revision, publishedAt, publicKey } = next.manifest;
  requireSuccessor(next.manifest, state, options.key);

  const last = options.full ? undefined : await bundleInFolder(layout, state);
  const pinned = publicKey !== state?.publicKey;
  const result = { revision, publishedAt, commit: next.commit, key: publicKey, pinned };
  if (last?.commit === next.commit) {
    return { ...result, changed: false, filesWritten: 0, filesRemoved: 0 };
  }
  const changes = last
    ? await changesBetween(repository, last.commit, next.commit)
    : await changesToReach(repository, dest, next.commit);
  if (!options.preview) {
    const retired = predecessorsOf(publicKey, next.manifest.succession);
    await writeState(layout, { publicKey, retired, publishedAt, commit: null });
    await applyChanges(layout, changes, next.manifestFile, options.progress ?? noProgress);
    await tendRepository(repository, last?.manifest, next);
    await writeState(layout, { publicKey, retired, publishedAt, commit: next.commit });
  }
  const counts = { filesWritten: changes.write.length, filesRemoved: changes.remove.length };
  return { ...result, changed: true, ...counts };
}

async function fetchBundle(repository: string, options: PullOptions): Promise<void> {
  const { source, signal, stateless: tipOnly } = options;
  const from = isLocalPath(source) ? resolve(source) : source;
  try {
    await fetchBranch(repository, from, BRANCH, { silenceLimit: SILENCE_LIMIT, signal, tipOnly });
  } catch (error) {
    // A repository on a plain web server can only be fetched whole.
    if (tipOnly && /not support shallow/.test(String(error)))
      return fetchBundle(repository, { ...options, stateless: false });
    if (/not found|not appear to be/.test(String(error)) && !/\.git\/?$/.test(source)) {
      throw new Refusal(
        "git_failed",
        `${messageOf(error)} A master's bundle is at its /bundle.git.`,
      );
    }
    if (!/couldn't find remote ref/.test(String(error))) throw error;
    throw new Refusal(
      "invalid_bundle",
      `${withoutCredentials(source)} has no branch main, which is where a pull looks for the bundle. Has the master published yet?`,
    );
  }
}

/** A mirror that has lost its state folder still knows its master from the manifest it serves. */
function stateOfFolder(dest: string): MirrorState | undefined {
  const path = join(dest, MANIFEST_PATH);
  const content = readIfPresent(path);
  if (!content) return undefined;
  try {
    const { publicKey, publishedAt, succession } = readManifest(content);
    return { publicKey, retired: predecessorsOf(publicKey, succession), publishedAt, commit: null };
  } catch {
    throw new Refusal(
      "conflict",
      `${path} is not a bundle's manifest, and a pull would replace it. Pull into a folder of its own.`,
    );
  }
}

/** The bundle that DEST holds, unless a killed pull or a person has left it in doubt. */
async function bundleInFolder(
  { dest, repository }: MirrorLayout,
  state: MirrorState | undefined,
): Promise<Pick<SignedBundle, "commit" | "manifest"> | undefined> {
  if (!state?.commit) return undefined;
  const [file] = await readObjects(repository, [`${state.commit}:${MANIFEST_PATH}`]);
  if (!file || !readIfPresent(join(dest, MANIFEST_PATH))?.equals(file.content)) return undefined;
  return { commit: state.commit, manifest: readManifest(file.content) };
}
