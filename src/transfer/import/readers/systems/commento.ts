import type { System } from "./system.ts";
import { isSet, onSite } from "./values.ts";

/** The export says `deleted: false` of every comment, so this text is the only sign. */
const DELETED_TEXT = "[deleted]";

/** Commento, Commento++, and Comentario before its version 3. */
export const commento: System = {
  signatures: [
    ["commentHex", "markdown"],
    ["commenterHex", "name"],
  ],
  commentFields: ["commentHex", "markdown", "parentHex"],
  id: ["commentHex"],
  site: ["domain", "host"],
  sideTables: {
    people: { fields: ["commenterHex", "name"], id: ["commenterHex"], keep: ["name", "email"] },
  },
  notStatus: ["deleterHex", "deletionDate"],
  read(row, lookUp) {
    const commenter = lookUp("people", row.take("commenterHex"));
    const [parent, site] = [row.take("parentHex"), row.take("domain", "host")];
    const markdown = row.take("markdown");
    const text = markdown === DELETED_TEXT ? undefined : markdown;
    const html = row.take("html");
    const state = row.take("state");
    const isDeleted = isSet(row.take("deleted")) || markdown === DELETED_TEXT || !(text ?? html);
    return {
      parent: parent === "root" ? undefined : parent,
      page: onSite(row.take("path", "url"), site && `https://${site}`),
      site,
      date: row.take("creationDate"),
      author: row.take("name") ?? commenter.name,
      email: row.take("email") ?? commenter.email,
      text,
      html: isDeleted ? undefined : html,
      status: isDeleted ? "removed" : state,
      score: row.take("score"),
    };
  },
};
