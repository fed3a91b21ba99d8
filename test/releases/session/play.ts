// A session is a list of steps, played against a new master. Beside its action, a step may have:
//   keep   { name: "path.in.json" }, which later steps use as $name
//   find   { name: "regular expression with one group" }, the same for a page, a redirect or a mail
//   shows  texts that the page or the file must hold
//   loose  fields of the answer whose type counts, and not their value
import { join } from "node:path";
import { inScratch } from "../support/files.ts";
import { ACTIONS } from "./actions.ts";
import { differences } from "./compare.ts";
import { startNeighbour } from "./neighbour.ts";
import { expectedAnswer } from "./new-answers.ts";

/** What differs from run to run within a text whose form still counts. Scripts' dates are older. */
const VARYING = [
  [/(202[5-9]|20[3-9]\d)-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z/g, "TIME"],
  [/ed25519:[\w-]{43}/g, "ed25519:KEY"],
  [/mn_[\w-]{43}/g, "SECRET"],
  [/[\da-f]{2}\/[\da-f]{64}/g, "HASH"],
];

/** Gives the answer to each step, and the server's log. `overrides` are the instance's templates. */
export function play(steps, overrides = {}) {
  return inScratch(async (folder) => {
    const neighbour = await startNeighbour();
    const values = { folder, neighbour: neighbour.address };
    const dir = join(folder, "master");
    const stage = { folder, dir, overrides, neighbour, values, visitors: new Map() };
    const answers = [];
    for (const step of steps) {
      answers.push(await take(stage, step).catch((error) => ({ failure: error.message })));
    }
    const log = (await stage.server?.stop()) ?? "";
    neighbour.stop();
    return { answers, log };
  });
}

/** Plays recorded steps, and names each answer that is not what it was. */
export async function replay(recorded, overrides) {
  const { answers, log } = await play(recorded, overrides);
  const losses = recorded.flatMap((step, index) => {
    const answer = answers[index];
    const found = answer.failure
      ? [answer.failure]
      : differences(expectedAnswer(nameOf(step), step.answer), answer);
    return found.map((each) => `Line ${index + 1}, ${nameOf(step)}: ${each}`);
  });
  const warnings = log.split("\n").filter((line) => /"warn"|"error"/.test(line));
  return losses.length > 0 ? [...losses, ...warnings] : [];
}

const actionOf = (step) => Object.keys(ACTIONS).find((name) => name in step);

export function nameOf(step) {
  const subject = [step[actionOf(step)]].flat().filter((each) => typeof each === "string");
  return [actionOf(step), ...subject].join(" ").slice(0, 100);
}

async function take(stage, { answer: _, keep = {}, find = {}, ...written }) {
  const { values } = stage;
  const step = filledIn(written, values);
  const { answer = {}, text = "" } = await ACTIONS[actionOf(step)](stage, step);
  for (const [name, path] of Object.entries(keep)) {
    const keys = path.split(".").filter(Boolean);
    values[name] = keys.reduce((value, key) => value?.[key], answer.json);
  }
  for (const [name, pattern] of Object.entries(find)) values[name] = text.match(pattern)?.[1];
  const shows = step.shows?.filter((each) => text.includes(each));
  return steadied({ ...answer, shows }, values);
}

function filledIn(step, values) {
  const lookUp = (name) => {
    if (values[name] === undefined) throw new Error(`no earlier answer gave $${name}`);
    return values[name];
  };
  return JSON.parse(JSON.stringify(step), (_key, value) => {
    if (typeof value !== "string") return value;
    // By itself, a value keeps its type, unless it is an argument of a command.
    if (/^\$[a-z]\w*$/.test(value) && !step.run) return lookUp(value.slice(1));
    return value.replace(/\$([a-z]\w*)/g, (_, name) => lookUp(name));
  });
}

function steadied(answer, values) {
  let text = JSON.stringify(answer);
  for (const name of ["folder", "address", "neighbour"]) {
    if (values[name]) text = text.replaceAll(values[name], name.toUpperCase());
  }
  for (const [pattern, word] of VARYING) text = text.replace(pattern, word);
  return JSON.parse(text);
}

/** A release's `parts` are those of its own templates, so they bind no page that others render. */
export const withoutParts = (steps) =>
  steps.map(({ answer: { parts: _, ...answer }, ...step }) => ({ ...step, answer }));
