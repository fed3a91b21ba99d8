import type { FastifyReply } from "fastify";
import { includesRole } from "../../core/roles.ts";
import { type Group, SITE } from "../../groups/group.ts";
import { roleIn } from "../../groups/permissions.ts";
import { showNote } from "../../moderation/note-details.ts";
import { drawOperation } from "../../operations/points.ts";
import { tidy } from "../../reputation/balance.ts";
import { recordsOf } from "../../reputation/meta.ts";
import { showPoints } from "../../reputation/views.ts";
import type { PanelVisit } from "./panel.ts";
import type { RatedGroup } from "./views/spam.ts";

/** Meta-moderation. Whoever cannot rate is offered no tab, and goes from an old link to the queue. */
export async function ratingsPage(visit: PanelVisit): Promise<FastifyReply> {
  const { reading } = visit;
  const rated = visit.moderated.groups.filter((group) =>
    includesRole(roleIn(reading, group), "meta-moderator"),
  );
  if (!reading.config.points || rated.length === 0) return visit.goTo("/admin");
  return visit.page("meta", {
    title: visit.say("tab.meta"),
    groups: await Promise.all(rated.map((group) => ratedGroup(visit, group))),
  });
}

async function ratedGroup(visit: PanelVisit, group: Group): Promise<RatedGroup> {
  const { reading } = visit;
  const { name } = group;
  const { drawn } = await visit.ask(drawOperation, { group: name });
  const funds = showPoints(reading, { target: `group:${name}` }).spendable ?? 0;
  return {
    name,
    isSite: group.id === SITE,
    drawn,
    note: drawn?.note ? visit.card(showNote(reading, drawn.note)) : null,
    records: includesRole(roleIn(reading, group), "owner") ? recordsOf(reading, name).records : [],
    funds,
    canPay: funds >= tidy(reading.config.meta_points + reading.config.meta_reward),
  };
}
