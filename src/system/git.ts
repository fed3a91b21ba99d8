import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { Readable } from "node:stream";
import { simpleGit } from "simple-git";
import { diskFull, messageOf, Refusal } from "../refusal.ts";

export interface GitOptions {
  input?: string;
  /** Gives up when git has said nothing for this long. */
  silenceLimit?: number;
  signal?: AbortSignal;
}

// Git sets these for its hooks. Inherited, they would point our commands at the wrong repository.
const REPOSITORY_VARIABLES =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|NAMESPACE|CONFIG_PARAMETERS|QUARANTINE_PATH|.*OBJECT_DIRECTOR.*)$/;

const SETTINGS = {
  // We pack and prune at moments of our own choosing, under our own lock.
  "gc.auto": "0",
  "maintenance.auto": "false",
  "core.logAllRefUpdates": "false",
  "fetch.fsckObjects": "true",
  // Git's HTTP helper outlives a git that we stop, so it has to give up by itself.
  "http.lowSpeedLimit": "1",
  "http.lowSpeedTime": "60",
};

const HELPER_GRACE_MS = 200;

function environment(repository: string): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !REPOSITORY_VARIABLES.test(name),
  );
  return { ...Object.fromEntries(inherited), GIT_DIR: repository, GIT_TERMINAL_PROMPT: "0" };
}

/**
 * Runs git on a bare repository and gives its output. simple-git adds 50 ms to a command that
 * prints nothing, so callers in a hurry ask git to be verbose.
 */
export async function git(
  repository: string,
  args: string[],
  { input, silenceLimit, signal }: GitOptions = {},
): Promise<Buffer> {
  const env = environment(repository);
  const configuredByEnv = Object.keys(env).filter((name) => name.startsWith("GIT_CONFIG_KEY_"));
  const streams: NodeJS.ReadableStream[] = [];
  let output: Buffer[] = [];
  try {
    await simpleGit({
      config: Object.entries(SETTINGS).map(([name, value]) => `${name}=${value}`),
      // The environment is the operator's own, and is how they give git a key or a proxy.
      allowEnvironment: Object.keys(env),
      allowConfig: [...Object.keys(SETTINGS), ...configuredByEnv.map((name) => env[name] ?? "")],
      abort: signal,
      timeout: silenceLimit === undefined ? undefined : { block: silenceLimit },
      input: () => input,
      // A helper that hangs on the network keeps git's output open after git has gone.
      completion: { onClose: true, onExit: silenceLimit === undefined ? false : HELPER_GRACE_MS },
      errors: (error, { exitCode, stdOut, stdErr }) => {
        output = stdOut;
        if (error instanceof Error || exitCode === 0) return error;
        return Buffer.concat(stdErr.length > 0 ? stdErr : [Buffer.from(`exit code ${exitCode}`)]);
      },
    })
      .env(env)
      .outputHandler((_command, stdout, stderr) => streams.push(stdout, stderr))
      .raw(args);
  } catch (error) {
    throw gitFailure(args[0] ?? "", messageOf(error));
  } finally {
    for (const stream of streams) if (stream instanceof Readable) stream.destroy();
  }
  return Buffer.concat(output);
}

/** For the two commands whose streams are too large for simple-git, which holds them in memory. */
export function streamGit(
  repository: string,
  args: string[],
  variables: NodeJS.ProcessEnv = {},
): ChildProcessWithoutNullStreams {
  const child = spawn("git", args, { env: { ...environment(repository), ...variables } });
  // A broken pipe means that git has ended, and its exit says why.
  child.stdin.on("error", () => {});
  return child;
}

export function gitFailure(command: string, report: string): Refusal {
  if (/spawn git ENOENT/.test(report)) {
    return new Refusal("git_failed", "git was not found. Install it and put it on the PATH.");
  }
  if (/block timeout reached/.test(report)) {
    return new Refusal("git_failed", `git ${command} got no answer in time.`);
  }
  if (/No space left|File too large|quota exceeded|SIGXFSZ/.test(report))
    return diskFull(`git ${command}`);
  const lines = report.trim().split(/\s*[\r\n]+\s*/);
  const causes = lines.filter((line) => /^(remote: )?(fatal|error|ssh):|^!/.test(line));
  const cause = (causes.length > 0 ? causes : lines).slice(0, 3).join(" ");
  return new Refusal("git_failed", `git ${command} failed: ${withoutCredentials(cause)}`);
}

/** Hides the user and password of every HTTP URL in a text. */
export function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^/\s]+@/gi, "$1");
}

/** Whether git reads this as a place on this machine, rather than as a URL or `host:path`. */
export function isLocalPath(location: string): boolean {
  return !/^[^/]{2,}:/.test(location);
}
