// RUNS=200 npm test -- gate/model is the long run, and SEED=7 RUNS=1 repeats one sequence of it.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { createProgram } from "../../src/cli/main.ts";
import { OPERATIONS } from "../../src/operations/all.ts";
import { diceFor } from "./model/dice.ts";
import { newRun } from "./model/run.ts";
import { NOT_DRAWN, STEPS } from "./model/steps.ts";
import { newWorld } from "./model/world.ts";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 2);
const STEPS_IN_A_RUN = 80;

/** So that the first random step already has something to act on. */
const OPENING = [
  ["mia", "post", { page: "staff/a", text: true }],
  ["ann", "post", { page: "read/a", text: true }],
  ["rita", "decide", { verb: "approve", id: 2 }],
  ["mia", "post", { page: "open/a", text: true }],
];

const commandName = fc.oneof(
  ...Object.entries(STEPS).map(([name, [weight]]) => ({
    arbitrary: fc.constant(name),
    weight: weight * 10,
  })),
);
const sequence = fc.record({
  names: fc.array(commandName, { minLength: STEPS_IN_A_RUN, maxLength: STEPS_IN_A_RUN }),
  numbers: fc.infiniteStream(fc.nat()),
});

test("every command and route that can write is drawn, or has a reason not to be", async (t) => {
  const { routes } = await newWorld(t);
  const commands = createProgram().program.commands.flatMap((family) =>
    family.commands.length > 0
      ? family.commands.map((verb) => `${family.name()} ${verb.name()}`)
      : [family.name()],
  );
  const ofOperations = OPERATIONS.flatMap(({ routes }) => routes).map(
    ({ method, path }) => `${method} /api/v1${path}`,
  );
  const names = OPERATIONS.map(({ name }) => name);
  const writing = [
    ...OPERATIONS.filter(({ writes }) => writes).map(({ name }) => name),
    ...commands.filter((name) => !names.includes(name)),
    ...routes.filter((route) => !route.startsWith("GET ") && !ofOperations.includes(route)),
  ];
  const known = [...Object.keys(STEPS), ...Object.values(NOT_DRAWN).flat()];
  const lacking = (list, other) => list.filter((name) => !other.includes(name));
  assert.deepEqual(lacking(writing, known), [], "these need a step in test/gate/model/steps.ts");
  assert.deepEqual(lacking(known, writing), [], "these steps are for no command or route");
});

for (let seed = SEED; seed < SEED + RUNS; seed += 1) {
  test(`random commands make public only what the rules allow (SEED=${seed})`, async (t) => {
    const [{ names, numbers }] = fc.sample(fc.noBias(sequence), { seed, numRuns: 1 });
    const { world, model, acts, take, finish } = await newRun(t);
    for (const step of OPENING) await take(...step);
    for (const name of names) {
      const drawn =
        name === "meta rate" && (await world.do("admin", "meta draw", { group: "site" }))?.drawn;
      const dice = diceFor(world, model, acts, () => numbers.next().value, drawn?.ticket);
      await take(...STEPS[name][1](dice));
    }
    await finish();
  });
}
