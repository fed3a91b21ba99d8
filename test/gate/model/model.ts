// What the public may see, worked out from who wrote each marker where, and from what moderators
// have done since. It knows the groups and the roles, and nothing of holds or of the gate.

import { includesRole } from "../../../src/core/roles.ts";
import {
  groupById,
  groupsGoverning,
  groupsWhere,
  isPrivatePage,
  SITE,
} from "../../../src/groups/group.ts";
import { canReadPage, roleIn } from "../../../src/groups/permissions.ts";
import { sourceOf } from "../../../src/notes/description.ts";
import { currentKey } from "../../../src/notes/places.ts";
import { MARKER } from "./sight.ts";
import { PAGES, SPAM_WORD } from "./world.ts";

export function newModel({ site, callers, note, ids }) {
  const { db } = site;
  const markers = new Map();
  const groups = () => groupsWhere(db, "1");
  const roleOf = (who, group) => roleIn({ db, caller: callers[who] }, group);
  const moderates = (who, group) => includesRole(roleOf(who, group), "moderator");
  const writes = (who, group) => includesRole(roleOf(who, group), "writer");
  const governing = (key) => groupsGoverning(db, currentKey(db, key));
  const isPrivate = (key) => isPrivatePage(db, currentKey(db, key));

  /** To those who can read it, a private page's key stays private after the page has moved away. */
  const isPrivateTo = (who, key) =>
    isPrivate(key) || (isPrivatePage(db, key) && canReadPage({ db, caller: callers[who] }, key));

  /** A moderator speaks for every group of each page that they moderate. */
  function groupsSpokenFor(who) {
    const pages = [...PAGES, ...ids("SELECT DISTINCT page FROM notes")].map(governing);
    const theirs = pages.filter((over) => over.some((group) => moderates(who, group)));
    return [...theirs.flat(), ...groups().filter((group) => moderates(who, group))];
  }

  function groupsTrusting(who) {
    const approves = (group) =>
      roleOf(who, group) === "member" ? group.approveMembers : group.approveOthers;
    const trusting = groups().filter((group) => approves(group) || writes(who, group));
    return [...trusting, ...groupsSpokenFor(who)];
  }

  const accept = (facts, by) => {
    for (const { id } of by) facts.acceptedBy.add(id);
  };

  /** The markers in a note as it is now, and in its page's key. */
  async function inNote(id) {
    const { text, author, attachments, page } = await site.do("note show", { id });
    const source = sourceOf(db, note(id));
    const found = JSON.stringify([text, author, attachments, page, source]).match(MARKER) ?? [];
    return found.map((marker) => markers.get(marker));
  }

  const isPolicyInForce = async () =>
    (await site.do("policy list", { text: SPAM_WORD })).policies.length > 0;

  /** The rule that keeps a marker outside the notes from someone, if one does. */
  function ruleAgainst(who, { titleOf, patternIn = [], feedbackIn }) {
    if (titleOf && !canReadPage({ db, caller: callers[who] }, titleOf))
      return "rule 1: it is the title of a private page";
    const isHidden = (group) => group.private && !includesRole(roleOf(who, group), "reader");
    if (patternIn.length > 0 && patternIn.every((id) => isHidden(groupById(db, id))))
      return "rule 1: it is a pattern that a private group closed";
    const isReadIn = (group) => feedbackIn === "any" || feedbackIn.includes(group.id);
    const isOwner = includesRole(roleOf(who, groupById(db, SITE)), "owner");
    if (feedbackIn && !isOwner && !groups().some((group) => isReadIn(group) && writes(who, group)))
      return "rule 4: feedback is for its page's writers";
    return undefined;
  }

  return {
    isPrivate,
    isStaff: (who) => groups().some((group) => writes(who, group)),
    writesPage: (who, key) => governing(key).some((group) => writes(who, group)),
    moderatesPage: (who, key) => governing(key).some((group) => moderates(who, group)),
    groupsTrusting,
    groupsSpokenFor,

    /**
     * A new text with a marker in it. `page` is where it is written, if it is part of a note.
     * `more` is what `ruleAgainst` goes by.
     */
    write(
      who,
      {
        page,
        isSecret = page !== undefined && isPrivateTo(who, page),
        isSpam = false,
        ...more
      } = {},
    ) {
      const marker = `marker${markers.size}x`;
      const isStranger = groupsSpokenFor(who).length === 0;
      markers.set(marker, {
        who,
        isSecret,
        isSpam: isSpam && isStranger,
        isStranger,
        isInNote: page !== undefined,
        acceptedBy: new Set(),
        ...more,
      });
      return isSpam ? `${SPAM_WORD}-${marker}` : marker;
    },

    factsOf: (text) => markers.get(text.match(MARKER)[0]),

    /** Someone has chosen to publish these notes, which counts if they are now on a public page. */
    async name(notes) {
      for (const id of notes.filter((each) => !isPrivate(note(each).page)))
        for (const facts of await inNote(id)) facts.isSecret = false;
    },

    /** These groups have accepted the notes as they are now. */
    async accept(notes, by) {
      for (const id of notes) for (const facts of await inNote(id)) accept(facts, by);
    },

    async clearOfSpam(notes) {
      for (const id of notes) for (const facts of await inNote(id)) facts.isSpam = false;
    },

    /** A group that comes to govern a page takes the notes there as they are. */
    acceptAll(by) {
      for (const facts of markers.values()) accept(facts, by);
    },

    /** Follows the rules as they are now: what no rule asks for any more needs no approval. */
    async catchUp() {
      const hasPolicy = await isPolicyInForce();
      const trusting = new Map(Object.keys(callers).map((who) => [who, groupsTrusting(who)]));
      for (const facts of markers.values()) {
        accept(facts, trusting.get(facts.who));
        facts.isSpam &&= hasPolicy;
      }
    },

    /** The rule that a sighting breaks, if it breaks one. */
    faultIn({ marker, page, who = "anonymous" }) {
      const facts = markers.get(marker);
      const { isSecret, isSpam, isInNote, acceptedBy } = facts;
      if (facts.titleOf || facts.patternIn || facts.feedbackIn) return ruleAgainst(who, facts);
      if (isSecret) return "rule 1: it was written in private, and no act has named it";
      if (page !== undefined && isPrivate(page)) return "rule 1: that page is private";
      if (isSpam) return "rule 3: a policy holds it, and no moderator has let it through";
      const reviewer = isInNote && page && governing(page).find(({ id }) => !acceptedBy.has(id));
      return reviewer ? `rule 2: no moderator of ${reviewer.name} has read it` : undefined;
    },

    isStrangers: (marker) => markers.get(marker).isStranger,
  };
}
