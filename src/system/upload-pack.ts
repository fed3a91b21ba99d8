import { type GitStream, streamGit } from "./git.ts";
import { readObjects } from "./repository.ts";
import { damageIn } from "./repository-repair.ts";

export const UPLOAD_SILENCE_SECONDS = 60;

/** Answers one request of git's smart HTTP protocol: the `wants` of a client, or else lists the refs. */
export function uploadPack(repository: string, protocol: string, wants?: Buffer): GitStream {
  const flags = ["--stateless-rpc", `--timeout=${UPLOAD_SILENCE_SECONDS}`];
  if (!wants) flags.push("--advertise-refs");
  const upload = streamGit(repository, ["upload-pack", ...flags, repository], {
    GIT_PROTOCOL: protocol,
  });
  upload.stdin.end(wants);
  return upload;
}

/** Why a mirror could not fetch all of the repository, if it could not. It reads every object. */
export async function faultInServing(
  repository: string,
  signal?: AbortSignal,
): Promise<string | undefined> {
  // Git sends packed objects on without a look, so the trial alone would miss some damage.
  const damage = await damageIn(repository, signal);
  if (damage !== undefined) return damage;
  const [head] = await readObjects(repository, ["HEAD"]);
  const wants = head && Buffer.from(`0032want ${head.id}\n00000009done\n`);
  const trial = uploadPack(repository, "", wants);
  trial.stdout.resume();
  return (await trial.failure)?.message;
}
