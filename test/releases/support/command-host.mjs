// Runs the built command again and again in one process, each time from its first line. Node then
// compiles it only once, which makes hundreds of runs five times as fast.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { compileFunction } from "node:vm";

// A release may have its code in the file that it starts from.
const own = join(dirname(process.argv[2]), "command.cjs");
const file = existsSync(own) ? own : process.argv[2];
const source = readFileSync(file, "utf8").replace(/^#!/, "//");
const scope = ["exports", "require", "module", "__filename", "__dirname"];
const command = compileFunction(source, scope, { filename: file });

process.on("message", (args) => {
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    process[name].setMaxListeners(0).write = (text) => {
      output[name] += text;
      return true;
    };
  }
  // As in a process of its own, the command has ended when nothing is left to wait for.
  process.channel.unref();
  process.once("beforeExit", () => {
    process.channel?.ref();
    process.send({ ...output, exit: process.exitCode ?? 0 });
    process.exitCode = 0;
  });
  process.argv = [process.execPath, file, ...args];
  const module = { exports: {} };
  command(module.exports, createRequire(file), module, file, dirname(file));
});
