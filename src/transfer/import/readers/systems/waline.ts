import { keyOf } from "../loose/values.ts";
import type { SourceFields } from "../source-fields.ts";
import type { System } from "./system.ts";
import { isFalse, isSet, isTrue } from "./values.ts";

/** In a table's cell, LeanCloud's dates and rights are JSON. */
const DATE_IN_CELL = /"iso": ?"([^"]+)"/;
const UNREADABLE = /"\*": ?\{[^{}]*"read": ?false/;

/** Waline grew out of Valine and kept its table, so a site that changed over has rows of both. */
export const valine: System = {
  signatures: [["objectId", "comment", "nick", "url"]],
  commentFields: ["comment", "nick", "url", "rid"],
  id: ["objectId", "id"],
  sideTables: {
    people: { fields: ["display_name"], id: ["objectId", "id"], keep: ["display_name", "email"] },
  },
  notStatus: ["notifyStatus"],
  leftOut: {
    fields: ["url", "time"],
    notice:
      "The table Counter, with the views of pages and the reactions to them, is not imported.",
  },
  read(row, lookUp) {
    const user = lookUp("people", row.take("user_id"));
    return {
      parent: row.take("pid"),
      root: row.take("rid"),
      page: row.take("url"),
      date: dateOf(row),
      author: row.take("nick") ?? user.display_name,
      email: row.take("mail") ?? user.email,
      ip: row.take("ip"),
      text: row.take("comment"),
      status: statusOf(row),
      score: row.take("like"),
      pinned: isTrue(row.take("sticky")),
    };
  },
};

export const waline: System = {
  ...valine,
  signatures: [
    ["objectId", "comment", "nick", "url", "status"],
    ["id", "comment", "nick", "url", "insertedAt", "rid"],
  ],
};

/** `createdAt` is when the row was made, which for an imported comment is the day of the import. */
function dateOf(row: SourceFields): string | undefined {
  row.take("insertedAt.__type", "createdAt.__type");
  const date = row.take("insertedAt", "insertedAt.iso", "createdAt", "createdAt.iso");
  return date?.match(DATE_IN_CELL)?.[1] ?? date;
}

/** Waline has a status. Valine has none, but its admin tools mark spam and take the right to read. */
function statusOf(row: SourceFields): string {
  const status = keyOf(row.take("status"));
  const isSpam = isSet(row.take("isSpam"));
  const isUnreadable = isFalse(row.take("ACL.*.read")) || UNREADABLE.test(row.take("ACL") ?? "");
  if (status !== null) return status;
  if (isSpam) return "spam";
  return isUnreadable ? "pending" : "visible";
}
