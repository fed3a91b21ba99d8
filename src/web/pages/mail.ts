import type { FastifyReply } from "fastify";
import { z } from "zod";
import { chooseByLink, openChoiceLink } from "../../notify/choices.ts";
import type { App, Services } from "../app.ts";
import { Visit } from "../visit.ts";

const querystring = z.object({ token: z.string() });

/** Where the link in a mail leads. Opening it changes nothing, so a mail scanner chooses for nobody. */
export function mailRoutes(app: App, services: Services): void {
  function show(visit: Visit, token: string): FastifyReply {
    const { topic, wanted } = openChoiceLink(visit.reading, token);
    return visit.show("mail", {
      title: visit.t("mailChoice"),
      here: "/",
      token,
      topic,
      isOn: wanted === true,
      isOff: wanted === false,
    });
  }

  app.get("/mail", {
    schema: { querystring },
    handler: (request, reply) => show(new Visit(services, request, reply), request.query.token),
  });

  // A mail program's one-click unsubscribe may come as multipart/form-data (RFC 8058). It says
  // nothing that the URL does not, so any body but our own form's is passed over.
  app.addContentTypeParser("*", { parseAs: "buffer" }, async () => null);

  // The token is the proof. A one-click unsubscribe has no `wanted`.
  app.post("/mail", {
    schema: { querystring, body: z.object({ wanted: z.stringbool().default(false) }).nullish() },
    handler: async (request, reply) => {
      const visit = new Visit(services, request, reply);
      const { token } = request.query;
      await visit.run((context) => chooseByLink(context, token, request.body?.wanted ?? false));
      return show(visit, token);
    },
  });
}
