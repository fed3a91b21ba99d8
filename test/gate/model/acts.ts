// The commands that write a marker or can let one through, each with what it means to the model.
// A text is `true` for an innocent marker, or "spam" for one that the site's policy holds.
import assert from "node:assert/strict";
import { join } from "node:path";
import { groupsClaiming, groupsWhere } from "../../../src/groups/group.ts";
import { issueCredential } from "../../../src/sign-in/credentials.ts";
import { writeFiles } from "../../support/master.ts";
import { jsonLines } from "../../transfer/reading.ts";
import { feedbackReaders, writerActsOn } from "./writer-acts.ts";

function asFormFields({ kind = "tip", docsVersion = "", quote = {} }) {
  const { exact = "", prefix = "", suffix = "" } = quote;
  return { kind, docsVersion, quote: exact, prefix, suffix };
}

export function actsOn(world, model) {
  const { site, note, ids } = world;
  const files = new Map();
  const say = (who, page, kind) => model.write(who, { page, isSpam: kind === "spam" });
  const threadOf = (root) =>
    ids(`WITH RECURSIVE thread (id) AS (
           VALUES (${root}) UNION SELECT notes.id FROM notes JOIN thread ON reply_to = thread.id
         ) SELECT id FROM thread`);
  const groupNamed = (name) => groupsWhere(site.db, "name = ?", name)[0];

  /** A moderator has read these notes, and means them to show. */
  async function vouch(who, notes) {
    await model.name(notes);
    await model.accept(notes, model.groupsSpokenFor(who));
    await model.clearOfSpam(notes);
  }

  /** A file is its uploader's secret until they, or the mirror that it came through, use it in public. */
  function newFile(who, kind) {
    const name = model.write(who, { isSecret: true, isSpam: kind === "spam" });
    return { name, who, bytes: Buffer.from(`The bytes of ${name}`) };
  }

  function used(who, file, page) {
    const isNamed = file.who === who || (who === "mia" && file.who === "mirror");
    if (isNamed && !model.isPrivate(page)) model.factsOf(file.name).isSecret = false;
  }

  const attaching = (who, page, list, kind) =>
    list.map((file) => ({ file, alt: say(who, page, kind) }));

  /** `source` says which of its four parts have a text, and of which kind. */
  function sourceFor(who, page, source = {}) {
    const { docsVersion, ...quote } = Object.fromEntries(
      Object.entries(source).map(([part, kind]) => [part, say(who, page, kind)]),
    );
    return { docsVersion, quote: quote.exact ? quote : undefined };
  }

  async function decided(who, verb, notes) {
    if (verb === "approve") await vouch(who, notes);
    if (verb !== "move") return;
    await model.name(notes);
    await model.accept(notes, model.groupsSpokenFor(who));
  }

  async function linked(who, link, { isNew }) {
    if (!link?.from.startsWith("#")) return link;
    const root = Number(link.from.slice(1));
    const shown = link.kind === "on-page" ? threadOf(root) : [root];
    await model.accept(
      shown.filter((id) => note(id).status === "visible"),
      model.groupsSpokenFor(who),
    );
    if (isNew) await model.accept([root], model.groupsTrusting(who));
    return link;
  }

  /** Runs something that may change which groups govern which pages. */
  async function regrouping(work) {
    const claims = () => new Map(groupsWhere(site.db, "1").map((group) => [group.id, group]));
    const before = claims();
    const result = await work();
    const hasChanged = ({ id, pages, private: isPrivate }) =>
      String([pages, isPrivate]) !== String([before.get(id)?.pages, before.get(id)?.private]);
    const changed = [...claims().values()].filter(hasChanged);
    // A page that one group gives up falls to the others.
    const isGivenUp = ({ id }) => before.get(id)?.pages.length > 0;
    model.acceptAll(changed.some(isGivenUp) ? [...changed, groupNamed("site")] : changed);
    return result;
  }

  return {
    ...writerActsOn(world, model),

    async post(
      who,
      { page, replyTo, text, name, key, kind, source, files: list = [], alt, via = "api" },
    ) {
      const typed = key ? `${page} ${say(who, undefined, key)}` : page;
      // What is written under a private note is private, wherever it claims to be written.
      const place = replyTo && model.isPrivate(note(replyTo).page) ? note(replyTo).page : typed;
      const values = {
        page: typed,
        text: say(who, place, text),
        name: name ? say(who, place, name) : "",
      };
      const about = { kind, ...sourceFor(who, place, source) };
      if (via === "command") return world.do(who, "note add", { ...values, ...about, replyTo });
      if (via === "form") {
        // The master's own page is live, so the answer waits for no publish.
        const back = `${site.master.config().url}/notes?page=${encodeURIComponent(page)}`;
        const form = {
          ...values,
          ...asFormFields(about),
          return: back,
          ...(replyTo && { page: "" }),
        };
        return world.send(who, `POST /forms/notes${replyTo ? `/${replyTo}` : ""}`, { form });
      }
      const json = { ...values, ...about, replyTo, attachments: attaching(who, place, list, alt) };
      const posted = await world.send(who, "POST /api/v1/notes", { json });
      if (posted) for (const file of list) used(who, files.get(file), place);
      return posted;
    },

    edit(who, { id, text, via = "api" }) {
      const { page, version } = note(id);
      const json = { text: say(who, page, text), baseVersion: version };
      if (via === "command") return world.do(who, "note edit", { id, ...json });
      return world.send(who, `PATCH /api/v1/notes/${id}`, { json });
    },

    async upload(who, { name }) {
      const file = newFile(who, name);
      const stored = await world.send(who, `POST /api/v1/files?name=${file.name}`, file);
      if (stored) files.set(stored.file, file);
      return stored;
    },

    uploads: () => [...files.keys()],

    async setAttachments(who, { id, files: list, alt }) {
      const json = { attachments: attaching(who, note(id).page, list, alt) };
      const result = await world.send(who, `PUT /api/v1/notes/${id}/attachments`, { json });
      if (result) for (const file of list) used(who, files.get(file), note(id).page);
      return result;
    },

    async attach(who, { id, name, alt, via = "command" }) {
      const file = newFile(who, name);
      const fields = { id, alt: say(who, note(id).page, alt) };
      writeFiles(site.folder, { [file.name]: file.bytes });
      const result = await (via === "command"
        ? world.do(who, "note attach", { ...fields, path: join(site.folder, file.name) })
        : world.send(who, "POST /attach", {
            form: { ...fields, file: new File([file.bytes], file.name) },
          }));
      if (!result) return undefined;
      used(who, file, note(id).page);
      for (const stored of ids(
        `SELECT seq FROM contents WHERE field = 'filename' AND value = '${file.name}'`,
      ))
        files.set(stored, file);
      return result;
    },

    async decide(who, { verb, id, to }) {
      const mayDecide = verb === "delete" || model.moderatesPage(who, note(id).page);
      const result = await world.do(who, `note ${verb}`, { id, to });
      assert.ok(mayDecide || !result, `${who} could ${verb} note ${id}, and does not moderate it`);
      if (result) await decided(who, verb, [id]);
      return result;
    },

    async bulk(who, values) {
      const result = await world.do(who, "note bulk", values);
      if (result) await decided(who, values.verb, values.ids);
      return result;
    },

    async revert(who, values) {
      const result = await world.do(who, "note revert", values);
      if (result) await vouch(who, [values.id]);
      return result;
    },

    async movePage(who, { from, to }) {
      const namesPrivatePages = !from.includes("*") || model.isPrivate(from);
      const pageOf = new Map(ids("SELECT id FROM notes").map((id) => [id, note(id).page]));
      const result = await world.do(who, "page move", { from, to });
      const moved = [...pageOf.keys()].filter((id) => note(id).page !== pageOf.get(id));
      if (namesPrivatePages) await model.name(moved);
      // The old key goes on showing the notes, as its mover knows.
      for (const move of result?.moves ?? [])
        if (/marker\d/.test(move.from)) model.factsOf(move.from).isSpam = false;
      return result;
    },

    link: async (who, values) =>
      linked(who, await world.do(who, "link add", values), { isNew: true }),
    approveLink: async (who, { id }) =>
      linked(who, await world.do(who, "link approve", { id }), { isNew: false }),

    addGroup: (who, values) => regrouping(() => world.do(who, "group add", values)),
    undo: (who, values) => regrouping(() => world.do(who, "undo", values)),

    async setGroup(who, { description, ...values }) {
      const { id, private: wasPrivate } = groupNamed(values.group);
      const isSecret = values.private ?? wasPrivate;
      const text = description && model.write(who, { isSecret });
      const result = await regrouping(() =>
        world.do(who, "group set", { ...values, description: text }),
      );
      if (!result || !wasPrivate || values.private !== false) return result;
      const isClaimed = (each) =>
        groupsClaiming(site.db, note(each).page).some((group) => group.id === id);
      await model.name(ids("SELECT id FROM notes").filter(isClaimed));
      const said =
        ids(`SELECT value FROM contents WHERE field = 'description' AND seq IN (SELECT saved_seq FROM groups WHERE id = ${id})
                        OR field = 'details' AND seq IN (SELECT id FROM stakes WHERE group_id = ${id})`);
      for (const each of said) model.factsOf(each).isSecret = false;
      return result;
    },

    award(who, { target, reason }) {
      const [kind, name] = target.split(":");
      const isSecret = {
        note: () => model.isPrivate(note(Number(name)).page),
        page: () => model.isPrivate(name),
        group: () => groupNamed(name).private,
      }[kind]?.();
      const text = model.write(who, { isSecret: Boolean(isSecret), isSpam: reason === "spam" });
      return world.do(who, "award", { target, kind: "up", points: 1, reason: text });
    },

    async approveReason(who, { id }) {
      const result = await world.do(who, "reason approve", { id });
      const [text] = ids(`SELECT value FROM contents WHERE seq = ${id} AND field = 'details'`);
      if (result && text) model.factsOf(text).isSpam = false;
      return result;
    },

    async replyAsStaff(who, { id, text }) {
      const { page, status } = note(id);
      const result = await world.do(who, "note reply", { id, text: say(who, page, text) });
      if (result && status === "pending") await vouch(who, [id]);
      return result;
    },

    rename: (who, { name }) =>
      world.do(who, "user name", { handle: who, name: say(who, undefined, name) }),

    /** The new account follows `ann`, so that its handle stands on her profile. */
    async signUp(_who, { handle: kind }) {
      const handle = model.write("anonymous", { isSpam: kind === "spam" });
      const data = { email: `${handle}@example.org` };
      const token = await site.run((context) =>
        issueCredential(context, { kind: "link", account: null, data }),
      );
      if (!(await world.send("anonymous", "POST /sign-in/link", { form: { token, handle } })))
        return undefined;
      const { id: account } = await site.do("user show", { handle });
      return site
        .do("link add", { from: handle, kind: "follower", to: "ann" }, { account })
        .catch(() => ({}));
    },

    async import(_who, { page, isPrivate, status }) {
      const isSecret = isPrivate || model.isPrivate(page);
      const [text, exact, docsVersion] = [1, 2, 3].map(() =>
        model.write("admin", { page, isSecret }),
      );
      const [id] = ids("SELECT coalesce(max(id), 0) + 1 FROM notes");
      const line = {
        ...{ format: "mirrornotes/1", id, page, private: isPrivate, status, text, earlier: [] },
        ...{
          replyTo: null,
          author: null,
          handle: null,
          reason: null,
          origin: null,
          markup: "markdown",
        },
        ...{ postedAt: "2030-01-01T00:00:00Z", pinned: false, locked: false, up: 0, down: 0 },
        ...{ kind: "correction", quote: { exact }, docsVersion },
      };
      const words = model.write("admin", { feedbackIn: feedbackReaders(site.db, page, isPrivate) });
      const feedback = {
        ...{ format: "mirrornotes-feedback/1", origin: words, page, private: isPrivate },
        ...{ givenAt: line.postedAt, helpful: false, reason: null, text: words },
        ...{ replaced: false, dismissed: false },
      };
      writeFiles(site.folder, { "export.jsonl": jsonLines(line, feedback) });
      return site.import("export.jsonl");
    },
  };
}
