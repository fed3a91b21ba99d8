import type { FastifyReply } from "fastify";
import { ownClosings } from "../../audit/log.ts";
import { moderatesPage } from "../../groups/permissions.ts";
import { threadOf } from "../../notes/note.ts";
import { publicNote } from "../../notes/page.ts";
import { linkToPage } from "../../notes/page-links.ts";
import { inboxOperation } from "../../operations/inbox.ts";
import { entryOf } from "../../operations/overview.ts";
import { noteView } from "../../publish/page-view.ts";
import { type InboxItem, whySchema } from "../../writers/inbox.ts";
import { listOrphans, orphanedPages } from "../../writers/orphans.ts";
import { listPages } from "../../writers/page-list.ts";
import type { PanelVisit } from "./panel.ts";
import type { InboxCard } from "./views/writers.ts";

// The panel's pages about the documentation itself.

export async function inboxPage(visit: PanelVisit): Promise<FastifyReply> {
  const { counts, items, next } = await visit.ask(inboxOperation);
  const { why: chosen } = visit.given;
  const closed = ownClosings(visit.reading).map((entry) => entryOf(visit.reading.db, entry));
  return visit.page("inbox", {
    title: visit.say("tab.inbox"),
    kinds: whySchema.options
      .filter((why) => counts[why] > 0 || why === chosen)
      .map((why) => ({ why, label: visit.say(`inbox.all.${why}`), count: counts[why] })),
    items: items.map((item) => cardOf(visit, item)),
    closed: visit.logLines(closed, true),
    orphans: orphanedPages(visit.reading, visit.moderated).length,
    more: visit.continued("skip", next),
  });
}

function cardOf(visit: PanelVisit, item: InboxItem): InboxCard {
  const { reading, services } = visit;
  const source = services.publisher.pageSource();
  const thread = item.id === null ? [] : threadOf(reading.db, item.id);
  const views = thread
    .filter(({ status }) => status === "visible")
    .map((note) => noteView(publicNote(source, note), note.depth));
  return {
    ...item,
    label: visit.say(`inbox.one.${item.why}`),
    shown: views.find(({ id }) => id === item.id) ?? null,
    replies: views.filter(({ id }) => id !== item.id),
    moderates: moderatesPage(reading, item.page),
  };
}

export function pagesPage(visit: PanelVisit): Promise<FastifyReply> {
  const { pages, rules } = listPages(visit.reading);
  return visit.page("pages", {
    title: visit.say("tab.pages"),
    knownPages: pages,
    rules: rules.map((rule) => ({
      ...rule,
      title: pages.find(({ page }) => page === rule.pattern)?.title || null,
    })),
    orphans: listOrphans(visit.reading).orphans.map((orphan) => ({
      ...orphan,
      url: orphan.suggestion && linkToPage(visit.reading, orphan.suggestion).url,
    })),
  });
}
