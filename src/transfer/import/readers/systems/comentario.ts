import type { SourceFields } from "../source-fields.ts";
import type { System } from "./system.ts";
import { isFalse, isSet, isTrue, onSite, statusOf } from "./values.ts";

const NOBODY = "00000000-0000-0000-0000-000000000000";

/** Comentario 3: its export, and its database, where each `…Time` is `ts_…`. */
export const comentario: System = {
  signatures: [
    ["pageId", "isApproved", "userCreated"],
    ["pageId", "isApproved", "isSticky", "createdTime"],
    ["domainId", "path", "isReadonly"],
    ["isCommenter", "colourIndex"],
  ],
  commentFields: ["markdown", "pageId", "isApproved"],
  id: ["id"],
  site: ["domainId"],
  sideTables: {
    people: { fields: ["id", "name"], id: ["id"], keep: ["name", "email"] },
    pages: { fields: ["id", "path"], id: ["id"], keep: ["path", "domainId"] },
  },
  notStatus: [
    ...["moderatedTime", "ts_moderated", "userModerated", "pendingReason"],
    ...["deletedTime", "ts_deleted", "userDeleted"],
  ],
  read(row, lookUp) {
    const [userId, pageId, parent] = ["userCreated", "pageId", "parentId"].map((name) => {
      const id = row.take(name);
      return id === NOBODY ? undefined : id;
    });
    const user = lookUp("people", userId);
    const page = lookUp("pages", pageId);
    const url = row.take("url")?.replace(/#comentario-.*/, "");
    return {
      parent,
      page: onSite(page.path, url) ?? url,
      pageId,
      site: page.domainId,
      date: row.take("createdTime", "ts_created"),
      author: row.take("authorName") ?? user.name,
      email: user.email,
      ip: row.take("authorIP"),
      text: row.take("markdown"),
      html: row.take("html"),
      status: statusOf(marksOf(row)),
      score: row.take("score"),
      pinned: isTrue(row.take("isSticky")),
    };
  },
};

function marksOf(row: SourceFields): { isRemoved: boolean; isHeld: boolean } {
  const approved = row.take("isApproved");
  const isPending = isSet(row.take("isPending"));
  const isRejected = isFalse(approved) && !isPending;
  return {
    isRemoved: isSet(row.take("isDeleted")) || isRejected,
    isHeld: isPending || !isTrue(approved),
  };
}
