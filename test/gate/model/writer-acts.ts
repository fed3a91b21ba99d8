// The acts of acts.ts that are about pages and the inbox.
import assert from "node:assert/strict";
import { groupsClaiming } from "../../../src/groups/group.ts";
import { currentKey } from "../../../src/notes/places.ts";
import { sha256 } from "../../../src/system/digest.ts";
import { PAGES } from "./world.ts";

const privateClaimsOn = (db, key) =>
  groupsClaiming(db, key)
    .filter((group) => group.private)
    .map(({ id }) => id);

/** The private groups whose writers may read feedback that is given on this key now, or "any" writer. */
export function feedbackReaders(db, key, isMeantAsPrivate = false) {
  const claiming = [currentKey(db, key), key].flatMap((each) => privateClaimsOn(db, each));
  if (claiming.length > 0 || isMeantAsPrivate) return claiming;
  return "any";
}

export function writerActsOn(world, model) {
  const { site, note, ids } = world;

  return {
    feedback(who, { page, helpful, via = "api" }) {
      const feedbackIn = feedbackReaders(site.db, page);
      const [reason, text] = [1, 2].map(() => model.write(who, { feedbackIn }));
      if (via === "api")
        return world.send(who, "POST /api/v1/feedback", { json: { page, helpful, reason, text } });
      const answer = { do: "send-feedback", helpful: helpful ? "yes" : "no" };
      const form = { ...answer, page, why: reason, details: text };
      return world.send(who, "POST /forms/feedback", { form });
    },

    async settle(who, { verb, id }) {
      const { page, status, locked } = note(id);
      const may = model.writesPage(who, page) && status === "visible";
      const result = await world.do(who, `note ${verb}`, { id });
      // A lock may bind a writer in a note of their own.
      if (result || !locked)
        assert.equal(Boolean(result), may, `Whether ${who} can ${verb} note ${id}`);
      return result;
    },

    /** With `isMarked`, the pattern is for pages below `pattern` whose keys have a marker. */
    switchPages(who, { verb, pattern, isMarked }) {
      const below = pattern.replace("*", "");
      const patternIn = privateClaimsOn(site.db, `${below}x`);
      const given = isMarked ? `${below}${model.write("admin", { patternIn })}*` : pattern;
      return world.do(who, `page ${verb}`, { pattern: given });
    },

    /** The site has every page but the one called `without`. */
    async scan(who, { without, keepsPassages }) {
      const passages = keepsPassages ? ids("SELECT value FROM contents WHERE field = 'quote'") : [];
      const text = [model.write("admin", { isSecret: true }), ...passages].join(" ");
      const pages = PAGES.filter((key) => key !== without).map((key) => ({
        url: `/${key}.html`,
        title: model.write("admin", { titleOf: key }),
        language: "en",
        digest: sha256(text),
      }));
      await world.do(who, "scan upload", { texts: [text] });
      return world.do(who, "scan record", { base: "/", pages });
    },
  };
}
