import { z } from "zod";
import { includesRole } from "../../core/roles.ts";
import { groupById, SITE } from "../../groups/group.ts";
import { roleIn } from "../../groups/permissions.ts";
import { RELATIONS } from "../../links/relationships.ts";
import { ownLinks } from "../../notes/link-lists.ts";
import { followedNotes, showProfile } from "../../notes/lists.ts";
import { mayRemoveName } from "../../sign-in/display-names.ts";
import type { App, Services } from "../app.ts";
import { Visit } from "../visit.ts";
import { listedNotes, shortList } from "./listed-notes.ts";
import { balanceView, standingChart } from "./points.ts";

export const listQuery = z.object({ before: z.coerce.number().int().optional() });

/** Profiles, and the notes of those one follows. */
export function peopleRoutes(app: App, services: Services): void {
  app.get("/people/:handle", {
    schema: { params: z.object({ handle: z.string() }), querystring: listQuery },
    handler: (request, reply) => {
      const visit = new Visit(services, request, reply);
      const profile = showProfile(visit.reading, request.params.handle, request.query.before);
      const isOther = visit.caller.account !== null && visit.caller.account !== profile.id;
      const links = isOther && visit.caller.mirror === undefined ? ownLinks(visit.reading) : [];
      const shared = links.filter(({ from, to }) => [from, to].includes(`@${profile.handle}`));
      const { db } = visit.reading;
      const role = roleIn({ db, caller: { account: profile.id } }, groupById(db, SITE));
      const unpinned = profile.notes.filter(
        ({ id }) => !profile.pinned.some((each) => each.id === id),
      );
      return visit.show("profile", {
        ...profile,
        title: `@${profile.handle}`,
        joined: profile.joinedAt.slice(0, 10),
        staffRole: includesRole(role, "writer") ? role : null,
        isYou: visit.caller.account === profile.id,
        isOther,
        mayRemoveName: profile.name !== null && mayRemoveName(visit.reading, profile.id),
        balance: balanceView(visit, profile.handle),
        chart: standingChart(visit.reading, profile.id),
        links: shared,
        follows: shared.some(
          ({ kind, from }) => kind === "follower" && from === `@${visit.handle}`,
        ),
        relations: RELATIONS.filter((name) => !name.startsWith("follow")),
        pinned: listedNotes(visit, profile.pinned),
        ...shortList(visit, { notes: unpinned, next: profile.next }),
      });
    },
  });

  app.get("/following", {
    schema: { querystring: listQuery },
    handler: (request, reply) => {
      const visit = new Visit(services, request, reply);
      return visit.show("following", {
        title: visit.t("following"),
        ...shortList(visit, followedNotes(visit.reading, request.query.before)),
      });
    },
  });
}
