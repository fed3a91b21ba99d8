import { z } from "zod";
import { includesRole, ROLES } from "../../core/roles.ts";
import { ownsSite } from "../../groups/permissions.ts";
import { groupTree, showGroup } from "../../groups/views.ts";
import { latestRevision } from "../../ledger/chain.ts";
import { linksOfGroup } from "../../notes/link-lists.ts";
import { notesOfGroup } from "../../notes/lists.ts";
import { pointRulesOf, pointRulesSchema } from "../../reputation/rules.ts";
import type { App, Services } from "../app.ts";
import { Visit } from "../visit.ts";
import { listedNotes, shortList } from "./listed-notes.ts";
import { listQuery } from "./people.ts";
import { balanceView } from "./points.ts";

const MEMBERS_IN_SIGHT = 6;
/** The queue has the rest. */
const PENDING_IN_SIGHT = 3;
const SWITCHES = ["approveRequests", "approveMembers", "approveOthers"] as const;

export function groupRoutes(app: App, services: Services): void {
  app.get("/groups", (request, reply) => {
    const visit = new Visit(services, request, reply);
    const { reading } = visit;
    const mayAdd = ownsSite(reading);
    return visit.show("groups", { title: visit.t("groups"), ...groupTree(reading), mayAdd });
  });

  app.get("/groups/:name", {
    schema: { params: z.object({ name: z.string() }), querystring: listQuery },
    handler: (request, reply) => {
      const visit = new Visit(services, request, reply);
      const { reading, caller } = visit;
      const group = showGroup(reading, request.params.name);
      const { name, yourRole } = group;
      const moderates = includesRole(yourRole, "moderator");
      const pending = moderates ? notesOfGroup(reading, name, { pending: true }).notes : [];
      const inPerson = caller.account !== null && caller.mirror === undefined;
      const links = inPerson ? linksOfGroup(reading, name) : [];
      const hasLink = (kind: string): boolean =>
        links.some((link) => link.kind === kind && link.from === `@${visit.handle}`);
      const grantable = ROLES.filter((role) => includesRole(yourRole, role));
      return visit.show("group", {
        title: group.isSite ? reading.config.title : name,
        group,
        seen: latestRevision(reading.db).number,
        descriptionHtml: services.publisher.pageSource().cache.htmlOfMarkdown(group.description),
        pagesText: group.pages.join("\n"),
        switches: SWITCHES.map((each) => ({
          name: each,
          isOn: group[each],
        })),
        links,
        mayFollow: inPerson && !hasLink("follows-group"),
        mayJoin:
          inPerson && yourRole === "reader" && !hasLink("member") && group.delegates.length === 0,
        manages: includesRole(yourRole, "member-moderator"),
        owns: includesRole(yourRole, "owner"),
        grantable,
        balance: balanceView(visit, `group:${name}`),
        pointRules: Object.keys(pointRulesSchema.shape).map((rule) => ({
          rule,
          value: Object(pointRulesOf(reading, group.id))[rule] ?? null,
        })),
        ownsSite: ownsSite(reading),
        mayLeave:
          inPerson &&
          !group.isSite &&
          yourRole !== "creator" &&
          group.members.some(({ handle, role }) => handle === visit.handle && role !== "banned"),
        wildcardRoles: grantable.filter((role) => role !== "creator"),
        pending: listedNotes(visit, pending.slice(0, PENDING_IN_SIGHT)),
        moderatesGroup: moderates,
        firstMembers: group.members.slice(0, MEMBERS_IN_SIGHT),
        otherMembers: group.members.slice(MEMBERS_IN_SIGHT),
        ...shortList(visit, notesOfGroup(reading, name, request.query)),
      });
    },
  });
}
