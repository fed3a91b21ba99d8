import type { System } from "./system.ts";
import { firstUrl, isSet, isTrue, statusOf } from "./values.ts";

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Cusdis's tables. A query or its API may have joined each comment to its page. */
export const cusdis: System = {
  signatures: [["by_nickname", "content"]],
  commentFields: ["content", "by_nickname", "pageId"],
  id: ["id"],
  site: ["projectId"],
  sideTables: {
    pages: { fields: ["id", "slug"], id: ["id"], keep: ["slug", "url", "projectId"] },
    sites: { fields: ["id", "ownerId"], id: ["id"], keep: ["title", "deleted_at"] },
  },
  notStatus: ["moderatorId", "moderator", "moderator.displayName"],
  read(row, lookUp) {
    const pageId = row.take("pageId");
    const page = lookUp("pages", pageId);
    const url = row.take("url", "page.url") ?? page.url;
    const slug = row.take("slug", "page.slug") ?? page.slug;
    const projectId = row.take("projectId", "page.projectId") ?? page.projectId;
    const project = lookUp("sites", projectId);
    return {
      parent: row.take("parentId"),
      page: firstUrl(url) ?? slug ?? (UUID.test(pageId ?? "") ? undefined : pageId),
      pageId,
      site: project.title ?? projectId,
      date: row.take("created_at"),
      author: row.take("by_nickname"),
      email: row.take("by_email"),
      text: row.take("content"),
      // Cusdis shows HTML as text, as a note does.
      markup: "markdown",
      status: statusOf({
        isRemoved: isSet(row.take("deletedAt")),
        isHeld: !isTrue(row.take("approved")) || isSet(project.deleted_at),
      }),
    };
  },
};
