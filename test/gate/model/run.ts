import assert from "node:assert/strict";
import { verifyLedger } from "../../../src/ledger/verify.ts";
import { actsOn } from "./acts.ts";
import { newModel } from "./model.ts";
import { sightings } from "./sight.ts";
import { faultsInStaffLists } from "./staff-sight.ts";
import { newWorld } from "./world.ts";

/** Asking every person for every list after each step would take too long. */
const STEPS_BETWEEN_LISTS = 6;

/** A site, its model, and `take`, which takes one step and then holds the site to the model. */
export async function newRun(t) {
  const world = await newWorld(t);
  const model = newModel(world);
  const acts = actsOn(world, model);
  const story = [];
  const fail = (faults) =>
    assert.ok(faults.length === 0, `${faults.slice(0, 5).join("\n")}\nAfter:\n${story.join("\n")}`);

  function perform(who, what, values) {
    if (Object.hasOwn(acts, what)) return acts[what](who, values);
    return /^[A-Z]+ \//.test(what) ? world.send(who, what, values) : world.do(who, what, values);
  }

  async function take(who, what, values = {}) {
    const revision = world.site.revision();
    const result = await perform(who, what, values);
    await model.catchUp();
    if (world.site.revision() === revision) return result;
    story.push(`${revision + 1}: ${JSON.stringify([who, what, values])}`);
    const faults = (await sightings(world)).flatMap((sighting) => {
      const fault = model.faultIn(sighting);
      return fault ? `${sighting.marker} is in ${sighting.where}, against ${fault}.` : [];
    });
    fail(faults);
    if (story.length % STEPS_BETWEEN_LISTS === 0) fail(await faultsInStaffLists(world, model));
    return result;
  }

  /** The rest of rule 3: whatever strangers have made public, a moderator can take out of sight. */
  async function finish() {
    const { ids, site } = world;
    fail(await faultsInStaffLists(world, model));
    for (const id of ids("SELECT id FROM notes WHERE NOT removed")) {
      // A lock binds even the creator, in a note of their own. Those are no stranger's.
      await world.do("admin", "note delete", { id });
    }
    for (const handle of ids("SELECT value FROM contents WHERE field = 'handle'"))
      await world.do("admin", "hammer", { handle });
    const left = (await sightings(world)).filter(({ marker }) => model.isStrangers(marker));
    fail(left.map(({ marker, where }) => `${marker} cannot be taken out of ${where}.`));
    assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);
  }

  return { world, model, acts, take, finish };
}
