import { z } from "zod";
import { accountInPerson } from "../../core/in-person.ts";
import { RELATIONS } from "../../links/relationships.ts";
import { ownLinks } from "../../notes/link-lists.ts";
import { followedNotes, showProfile } from "../../notes/lists.ts";
import { listSubscriptions } from "../../notify/choices.ts";
import { dataOfAccount } from "../../privacy/own-data.ts";
import { listSignIns } from "../../sign-in/tokens.ts";
import type { App, Services } from "../app.ts";
import { Visit } from "../visit.ts";
import { listedNotes } from "./listed-notes.ts";
import { balanceView, standingChart } from "./points.ts";

export const listQuery = z.object({ before: z.coerce.number().int().optional() });

/** Profiles, and the pages of one's own account. */
export function peopleRoutes(app: App, services: Services): void {
  app.get("/people/:handle", {
    schema: { params: z.object({ handle: z.string() }), querystring: listQuery },
    handler: (request, reply) => {
      const visit = new Visit(services, request, reply);
      const profile = showProfile(visit.reading, request.params.handle, request.query.before);
      const isOther = visit.caller.account !== null && visit.caller.account !== profile.id;
      const links = isOther && visit.caller.mirror === undefined ? ownLinks(visit.reading) : [];
      const shared = links.filter(({ from, to }) => [from, to].includes(`@${profile.handle}`));
      return visit.show("profile", {
        ...profile,
        title: `@${profile.handle}`,
        joined: profile.joinedAt.slice(0, 10),
        isOther,
        balance: balanceView(visit, profile.handle),
        chart: standingChart(visit.reading, profile.id),
        links: shared,
        follows: shared.some(
          ({ kind, from }) => kind === "follower" && from === `@${visit.handle}`,
        ),
        relations: RELATIONS.filter((name) => !name.startsWith("follow")),
        pinned: listedNotes(visit, profile.pinned),
        notes: listedNotes(
          visit,
          profile.notes.filter(({ id }) => !profile.pinned.some((each) => each.id === id)),
        ),
      });
    },
  });

  app.get("/following", {
    schema: { querystring: listQuery },
    handler: (request, reply) => {
      const visit = new Visit(services, request, reply);
      const { notes, next } = followedNotes(visit.reading, request.query.before);
      return visit.show("following", {
        title: visit.t("following"),
        notes: listedNotes(visit, notes),
        next,
      });
    },
  });

  app.get("/account", (request, reply) => {
    const visit = new Visit(services, request, reply);
    accountInPerson(visit.reading, "see your account");
    const { signIns } = listSignIns(visit.reading, visit.handle ?? "");
    return visit.show("account", {
      title: visit.t("account"),
      signIns,
      links: ownLinks(visit.reading),
      relations: RELATIONS.filter((name) => name !== "followed"),
      ...listSubscriptions(visit.reading),
    });
  });

  app.get("/account/data.json", (request, reply) => {
    const { reading, handle } = new Visit(services, request, reply);
    accountInPerson(reading, "download your data");
    const data = dataOfAccount(reading, handle ?? "");
    reply.headers({
      "content-disposition": `attachment; filename="${handle}.json"`,
      "cache-control": "no-store",
    });
    return reply.type("application/json").send(JSON.stringify(data, null, 2));
  });
}
