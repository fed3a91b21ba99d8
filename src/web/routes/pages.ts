import { z } from "zod";
import { pageKey } from "../../bundle/page-key.ts";
import { STYLES_PATH } from "../../bundle/paths.ts";
import { readPage } from "../../notes/page.ts";
import type { App, Services } from "../app.ts";
import { sendPage } from "../html.ts";

/** A page's notes on the master itself, for when there is no mirror to send a reader to. */
export function pageRoutes(app: App, { master, publisher }: Services): void {
  app.get("/notes", {
    schema: { querystring: z.object({ page: z.string() }) },
    handler: ({ query }, reply) => {
      const edition = publisher.edition();
      const page = pageKey(query.page, master.config().rewrites);
      const section = edition.section(readPage(publisher.pageSource(), page));
      return sendPage(reply, edition, "notes", { title: page, section });
    },
  });

  app.get(`/${STYLES_PATH}`, (_request, reply) =>
    reply
      .headers({ "content-type": "text/css; charset=utf-8", "cache-control": "max-age=300" })
      .send(publisher.edition().theme.files.get(STYLES_PATH)),
  );
}
