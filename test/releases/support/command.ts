import assert from "node:assert/strict";
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";

const env = { ...process.env, NODE_TEST_CONTEXT: undefined, MIRRORNOTES_DIR: undefined };
let host = null;

export function builtCommand() {
  assert.ok(process.env.BUILT_CLI, "These tests need the built command: npm test -- releases");
  return process.env.BUILT_CLI;
}

/** Runs the built command, and gives `{ exit, stdout, stderr }`. One run at a time. */
export async function run(args) {
  host ??= fork(join(import.meta.dirname, "command-host.mjs"), [builtCommand()], {
    env,
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  }).on("exit", (code) => assert.fail(`The command ended its host, with exit code ${code}.`));
  const { channel } = host;
  host.unref();
  channel.ref();
  host.send(args);
  const [outcome] = await once(host, "message");
  channel.unref();
  return outcome;
}

/** The `--json` of a command that must succeed. */
export async function succeed(dir, ...args) {
  const { exit, stdout, stderr } = await run(["--dir", dir, "--json", ...args]);
  assert.equal(exit, 0, `${args.join(" ")} failed: ${stderr}`);
  return JSON.parse(stdout);
}

/** `serve` as a process of its own, once it listens. */
export async function serve(dir) {
  const args = ["--dir", dir, "--json", "serve", "--host", "127.0.0.1", "--port", "0"];
  const child = spawn(process.execPath, [builtCommand(), ...args], { env });
  const ended = once(child, "close");
  const log = text(child.stderr);
  const stop = () => {
    child.kill();
    return ended.then(() => log);
  };
  for await (const line of createInterface(child.stdout)) {
    const answer = JSON.parse(line);
    if (answer.error) break;
    return { answer, address: answer.address, stop };
  }
  assert.fail(`serve did not start: ${await stop()}`);
}
