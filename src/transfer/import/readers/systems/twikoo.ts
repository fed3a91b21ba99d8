import { countOf } from "../loose/values.ts";
import type { System } from "./system.ts";
import { firstUrl, isSet, isTrue, onSite, statusOf } from "./values.ts";

const COMMON = ["comment", "nick", "url", "created"];

export const twikoo: System = {
  signatures: ["master", "mailMd5", "rid"].map((name) => [...COMMON, name]),
  commentFields: ["comment", "nick", "url", "rid"],
  id: ["_id"],
  read(row) {
    // `url` names the page, by its path unless the site chose otherwise. `href` is where the author was.
    const [url, href] = [row.take("url"), row.take("href")];
    return {
      parent: row.take("pid"),
      root: row.take("rid"),
      page: onSite(firstUrl(url, href) ?? url, href),
      date: row.take("created"),
      author: row.take("nick"),
      email: row.take("mail"),
      ip: row.take("ip"),
      html: row.take("comment"),
      // Twikoo has this one mark for spam, for what awaits review and for what the owner hid.
      status: statusOf({ isHeld: isSet(row.take("isSpam")) }),
      // `ups` has replaced `like`, and did not take over its voters.
      up: String(countVoters(row.take("like")) + countVoters(row.take("ups"))),
      down: String(countVoters(row.take("downs"))),
      pinned: isTrue(row.take("top")),
    };
  },
};

/** A list in JSON arrives as its length, and one in a table's cell as its text. */
function countVoters(list: string | undefined): number {
  if (!list?.startsWith("[")) return countOf(list) ?? Number.NaN;
  return /^\[\s*\]/.test(list) ? 0 : list.split(",").length;
}
