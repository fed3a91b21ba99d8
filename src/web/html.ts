import cookies, { fastifyCookie } from "@fastify/cookie";
import formBody from "@fastify/formbody";
import type { FastifyReply, FastifyRequest } from "fastify";
import { Refusal } from "../refusal.ts";
import type { App, Services } from "./app.ts";
import { refusalFor } from "./errors.ts";
import { SENT_CSRF, Visit } from "./visit.ts";

/** Makes a scope's routes take cookies and ordinary forms, and show their refusals as pages. */
export async function answerInHtml(scope: App, services: Services): Promise<void> {
  scope.removeContentTypeParser("application/json");
  await scope.register(formBody);
  await scope.register(cookies);
  scope.decorateRequest(SENT_CSRF, "");
  // Taken before validation, which drops the fields that a route's schema does not name.
  scope.addHook("preValidation", async (request) => {
    request.setDecorator(SENT_CSRF, String(Object(request.body).csrf ?? ""));
  });
  scope.addHook("onRoute", (route) => {
    route.schema = { ...route.schema, hide: true };
  });
  scope.setErrorHandler((error, request, reply) => {
    const refusal = refusalFor(error, services.master.warn);
    const visit = new Visit(services, request, reply, { account: null });
    if (refusal.code === "sign_in_needed") {
      const next = request.method === "GET" ? visit.path : "/";
      return visit.goTo(`/sign-in?next=${encodeURIComponent(next)}`);
    }
    return showRefusal(visit, refusal);
  });
}

/** A browser gets a page, or is led past a stray last slash. A program gets JSON. */
export function notFound(
  services: Services,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const { method, url, headers } = request;
  const path = url.replace(/\?.*/s, "");
  if (method !== "GET" || path.startsWith("/api/") || !headers.accept?.includes("text/html")) {
    throw new Refusal(
      "not_found",
      `There is no route ${method} ${path}. /openapi.json lists the routes.`,
    );
  }
  // No route matched, so nothing has read the cookie by which the page knows who is signed in.
  request.cookies = fastifyCookie.parse(headers.cookie ?? "");
  const visit = new Visit(services, request, reply, { account: null });
  if (/[^/]\/$/.test(path)) return visit.goTo(path.slice(0, -1) + url.slice(path.length));
  return showRefusal(visit, new Refusal("not_found", "There is no such page."));
}

function showRefusal(visit: Visit, refusal: Refusal): FastifyReply {
  return visit.show("message", {
    title: visit.t("refused"),
    message: visit.refuse(refusal),
    back: null,
  });
}
