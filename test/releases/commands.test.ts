import { test } from "node:test";
import { assertNothingLost, RELEASES } from "./support/stored.ts";
import { readCommand } from "./surface/commands.ts";
import { narrowings } from "./surface/inputs.ts";

for (const release of RELEASES) {
  test(`every command of ${release.name} takes the arguments and flags that it took`, async () => {
    const losses = [];
    for (const { name, inputs } of release.lines("commands")) {
      const current = await readCommand(name);
      const changes = current ? narrowings(inputs, current.inputs) : ["the command is gone"];
      losses.push(...changes.map((change) => `mirrornotes ${name}: ${change}`));
    }
    assertNothingLost(losses);
  });
}
