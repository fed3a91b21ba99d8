import formBody from "@fastify/formbody";
import type { FastifyReply } from "fastify";
import { wordRefusal } from "../bundle/phrases.ts";
import type { Edition } from "../publish/edition.ts";
import type { Refusal } from "../refusal.ts";
import type { App, Services } from "./app.ts";
import { refusalFor, statusOf } from "./errors.ts";

const HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "content-security-policy":
    "default-src 'none'; style-src 'self'; base-uri 'none'; frame-ancestors 'none'",
  // Our own forms must name their origin, whatever a proxy would say here.
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

/** Sends `master/NAME.hbs` inside the master's layout. */
export function sendPage(
  reply: FastifyReply,
  edition: Edition,
  name: string,
  view: { title: string; [field: string]: unknown },
): FastifyReply {
  const base = new URL(edition.config.url).pathname.replace(/\/$/, "");
  const body = edition.render(`master/${name}`, { ...view, base });
  return reply.headers(HEADERS).send(edition.render("master/layout", { ...view, base, body }));
}

export function sentenceFor({ theme }: Edition, refusal: Refusal): string {
  return wordRefusal(theme.t, theme.phrases, refusal);
}

/** Makes a scope's routes take ordinary forms, and show their refusals as pages. */
export async function answerInHtml(scope: App, { master, publisher }: Services): Promise<void> {
  scope.removeContentTypeParser("application/json");
  await scope.register(formBody);
  scope.addHook("onRoute", (route) => {
    route.schema = { ...route.schema, hide: true };
  });
  scope.setErrorHandler((error, _request, reply) => {
    const refusal = refusalFor(error, master.warn);
    const edition = publisher.edition();
    return sendPage(reply.code(statusOf(refusal)), edition, "message", {
      title: edition.theme.t("master.refused"),
      message: sentenceFor(edition, refusal),
      back: null,
    });
  });
}
