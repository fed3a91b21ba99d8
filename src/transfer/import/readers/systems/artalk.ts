import type { System } from "./system.ts";
import { isSet, isTrue, onSite, statusOf } from "./values.ts";

/** Go may write the zone twice, as in `+0800 +0800`, and then its monotonic clock. */
const AFTER_ZONE = /(?<=[+-]\d{4}) .*/;

/** Artrans, and Artalk's database, which keeps the authors apart and the deleted comments too. */
export const artalk: System = {
  signatures: [
    ["page_key", "content", "rid"],
    ["page_key", "content", "is_pending"],
  ],
  commentFields: ["content", "rid", "page_key", "nick"],
  id: ["id"],
  site: ["site_name"],
  sideTables: {
    people: { fields: ["name", "email", "badge_name"], id: ["id"], keep: ["name", "email"] },
  },
  read(row, lookUp) {
    const user = lookUp("people", row.take("user_id"));
    const urls = row.take("site_urls")?.split(",") ?? [];
    // A note cannot be folded away, so a moderator decides on those that were.
    const isHeld = [row.take("is_pending"), row.take("is_collapsed")].some(isSet);
    return {
      parent: row.take("rid"),
      root: row.take("root_id"),
      page: onSite(row.take("page_key"), ...urls),
      site: row.take("site_name"),
      date: row.take("created_at", "date")?.replace(AFTER_ZONE, ""),
      author: row.take("nick") ?? user.name,
      email: row.take("email") ?? user.email,
      ip: row.take("ip"),
      text: row.take("content"),
      status: statusOf({ isRemoved: isSet(row.take("deleted_at")), isHeld }),
      up: row.take("vote_up"),
      down: row.take("vote_down"),
      pinned: isTrue(row.take("is_pinned")),
    };
  },
};
