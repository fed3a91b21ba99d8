// Turns random numbers into choices among what the site has now, mostly such as will be allowed.
import { publicKeyOf } from "../../../src/bundle/public-key.ts";
import { listRepository } from "../../../src/publish/lists.ts";
import { MARKER } from "./sight.ts";
import { PAGES } from "./world.ts";

const PEOPLE = ["mia", "mia", "ann", "ann", "ben", "sam", "rita", "mod", "rae", "stu"];
const WRITERS = ["wes", "rae", "stu"];

/** `next` gives a random whole number. `ticket` is one that the creator has drawn, if any. */
export function diceFor({ site, callers, note, ids }, model, acts, next, ticket) {
  const pick = (choices) => choices[next() % choices.length];
  const oneIn = (count) => next() % count === 0;
  /** Favours the newest, so that several steps in a row meet on the same thing. */
  const recent = (sql) => {
    const all = ids(`${sql} ORDER BY 1 DESC`);
    return pick(oneIn(3) ? all : all.slice(0, 3)) ?? 1;
  };
  const anyone = () => pick([...PEOPLE, "anonymous", "anonymous", "mirror", "mirror", "admin"]);

  return {
    pick,
    oneIn,
    anyone,
    maybe: (value) => (oneIn(3) ? value : undefined),
    text: () => (oneIn(8) ? "spam" : true),
    person: () => pick(PEOPLE),
    /** Now and then a mere writer tries it. */
    moderator: () => pick(oneIn(12) ? WRITERS : [...Array(5).fill("admin"), "mod", "rita", "sam"]),
    writer: () => (oneIn(8) ? anyone() : pick([...WRITERS, "admin"])),
    writerOn: (page) =>
      model.isPrivate(page) && !oneIn(6) ? pick(["mia", "mia", "sam", "stu"]) : anyone(),
    authorOf(id) {
      const author = Object.keys(callers).find((who) => callers[who].account === note(id).account);
      if (oneIn(6)) return anyone();
      return author === "mia" && oneIn(3) ? "mirror" : author;
    },
    page: () => pick(PAGES),
    group: () => pick(ids("SELECT name FROM groups")),
    note: () => recent("SELECT id FROM notes"),
    reply: () => recent("SELECT id FROM notes WHERE reply_to NOT NULL"),
    feedback: () => recent("SELECT id FROM feedback"),
    /** A note, and a page that shows it: its own, or one where it is linked. */
    shownNote() {
      const link = recent("SELECT id FROM counting_links WHERE kind = 'on-page'");
      const linked = site.db.get(
        "SELECT source AS id, target AS page FROM links WHERE id = ? AND kind = 'on-page'",
        link,
      );
      return linked && oneIn(2)
        ? linked
        : note(oneIn(2) && linked ? linked.id : recent("SELECT id FROM notes"));
    },
    markerOf(id) {
      const [text = ""] = ids(
        `SELECT value FROM contents WHERE seq = ${note(id).textSeq} AND field = 'text'`,
      );
      return text.match(MARKER)?.[0] ?? "unrelated";
    },
    files: (chance = 3) =>
      oneIn(chance) && acts.uploads().length > 0 ? [pick(acts.uploads())] : [],
    link: () => recent("SELECT id FROM links"),
    policy: () => recent("SELECT id FROM policies WHERE active"),
    opinion: () => recent("SELECT id FROM opinions"),
    case: () => recent("SELECT id FROM cases"),
    credential: () => recent("SELECT id FROM credentials"),
    action: () =>
      recent(`SELECT seq FROM events WHERE seq = action AND seq NOT IN (SELECT seq FROM undone_events)
              AND type NOT IN ('note.posted', 'file.uploaded', 'flag.raised', 'vote.cast', 'feedback.given',
                               'account.created')`),
    ticket: () => ticket ?? "none",
    sharedList: () => ({
      url: listRepository(site.master.layout, "local"),
      key: publicKeyOf(site.master.keys.signing),
    }),
  };
}
