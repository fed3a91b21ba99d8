import { spawn } from "node:child_process";
import { once } from "node:events";
import { PACKAGE_ROOT } from "../../src/system/package.ts";
import { cleanUp, eventually } from "./master.ts";

/** Starts one of our scripts as a process of its own. */
export function start(t, script, args, env = {}) {
  const built = script === "cli" && process.env.BUILT_CLI;
  const child = spawn(
    process.execPath,
    [...(built ? [built] : ["--import", "tsx", `scripts/${script}.ts`]), ...args],
    {
      cwd: PACKAGE_ROOT,
      env: { ...process.env, NODE_TEST_CONTEXT: undefined, ...env },
    },
  );
  const running = { pid: child.pid, stdout: "", stderr: "", kill: (signal) => child.kill(signal) };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      running[stream] += text;
    });
  }
  running.ended = once(child, "close").then(([code]) => code);
  cleanUp(t, () => child.kill("SIGKILL") && running.ended);
  return running;
}

export async function cli(t, args, env = {}) {
  const running = start(t, "cli", args, env);
  const code = await running.ended;
  const { stdout, stderr } = running;
  return { code, stdout, stderr, json: args.includes("--json") ? JSON.parse(stdout) : undefined };
}

/** `serve` as a process of its own, once it listens. */
export async function serving(t, dir, env = {}) {
  const server = start(t, "cli", ["--json", "--dir", dir, "serve", "--port", "0"], env);
  server.url = (await eventually(() => JSON.parse(server.stdout))).address;
  server.post = (text, page = "a") =>
    fetch(`${server.url}/api/v1/notes`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ page, text }),
    });
  return server;
}
