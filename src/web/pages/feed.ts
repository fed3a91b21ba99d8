import { z } from "zod";
import { pageKey } from "../../bundle/page-key.ts";
import { isPrivatePage } from "../../groups/group.ts";
import { newestPublicNotes } from "../../notes/lists.ts";
import { publicNote } from "../../notes/page.ts";
import { noteUrl, pageOnSite } from "../../notes/page-links.ts";
import { currentKey } from "../../notes/places.ts";
import { noteView } from "../../publish/page-view.ts";
import { escapeHtml } from "../../render/markdown-engine.ts";
import { sha256 } from "../../system/digest.ts";
import { isoTime } from "../../system/time.ts";
import { textAnswer } from "../api/openapi.ts";
import type { App, Services } from "../app.ts";
import { errorSchema } from "../errors.ts";
import type { FeedViews } from "../views.ts";

/** XML has no way to write these, not even escaped. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** The master serves the feeds, because in the bundle the site's feed would be in every commit. */
export function feedRoutes(app: App, { master, publisher }: Services): void {
  app.get("/feed.atom", {
    schema: {
      summary: "The newest notes of the site, or of one page, as an Atom feed",
      querystring: z.object({ page: z.string().optional() }),
      response: {
        200: textAnswer("application/atom+xml"),
        304: z.undefined().describe("The feed is as the If-None-Match header says."),
        default: errorSchema,
      },
    },
    handler: ({ query, headers }, reply) => {
      const config = master.config();
      const source = publisher.pageSource();
      const key = query.page === undefined ? undefined : pageKey(query.page, config.rewrites);
      const site = { db: source.db, config };
      const entries = newestPublicNotes(source.db, key && currentKey(source.db, key)).map(
        (note) => {
          const link = pageOnSite(site, note.page);
          const view = noteView(publicNote(source, note), 0);
          return {
            ...view,
            quoteHtml: escapeHtml(view.quote?.exact ?? ""),
            page: note.page,
            pageTitle: link.title,
            link: link.url,
            url: noteUrl(link, note.id),
            updated: isoTime(Math.max(note.editedAt ?? note.postedAt, note.resolvedAt ?? 0)),
          };
        },
      );
      const feed = publisher.renderer().templates<FeedViews>()("master/feed", {
        page: key ?? null,
        // A private page's title is not for a feed.
        pageTitle:
          key && !isPrivatePage(source.db, key) ? pageOnSite(site, key).title : (key ?? null),
        self: `${config.url}/feed.atom${key ? `?page=${encodeURIComponent(key)}` : ""}`,
        updated:
          entries
            .map(({ updated }) => updated)
            .sort()
            .at(-1) ?? isoTime(0),
        entries,
      });
      const etag = `"${sha256(feed).slice(0, 32)}"`;
      reply.headers({ etag, "content-type": "application/atom+xml; charset=utf-8" });
      if (headers["if-none-match"]?.includes(etag)) return reply.code(304).send();
      return reply.send(feed.replace(NOT_XML, ""));
    },
  });
}
