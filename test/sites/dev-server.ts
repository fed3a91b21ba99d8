import { spawn } from "node:child_process";
import { once } from "node:events";
import type { TestContext } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import Fastify from "fastify";
import { cleanUp } from "../support/master.ts";
import type { Command } from "./tools.ts";

const PATIENCE_MS = 180_000;

async function freePort(): Promise<number> {
  const server = Fastify();
  const url = await server.listen({ host: "127.0.0.1", port: 0 });
  await server.close();
  return Number(new URL(url).port);
}

/** Runs a tool's server until the test ends. Gives the URL of the site's base once it answers. */
export async function startDevServer(
  t: TestContext,
  base: string,
  commandFor: (port: number) => Command,
): Promise<string> {
  const port = await freePort();
  const { cwd, words, env } = commandFor(port);
  const [program, ...args] = words;
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const ended = once(child, "exit");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
    });
  }
  cleanUp(t, async () => {
    child.kill();
    await ended;
  });

  const url = `http://localhost:${port}${base}`;
  const deadline = Date.now() + PATIENCE_MS;
  while (child.exitCode === null && Date.now() < deadline) {
    const answer = await fetch(url, { headers: { accept: "text/html" } }).catch(() => undefined);
    if (answer?.ok) return url;
    await pause(300);
  }
  throw new Error(`${words.join(" ")} did not serve ${url}:\n${output}`);
}
