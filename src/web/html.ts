import cookies from "@fastify/cookie";
import formBody from "@fastify/formbody";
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
    return visit.show("message", {
      title: visit.t("refused"),
      message: visit.refuse(refusal),
      back: null,
    });
  });
}
