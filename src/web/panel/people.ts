import type { FastifyReply } from "fastify";
import { z } from "zod";
import { includesRole, type Role } from "../../core/roles.ts";
import { type Group, SITE } from "../../groups/group.ts";
import type { Person } from "../../groups/people.ts";
import { groupNamed, ownsSite, roleIn, siteCreator } from "../../groups/permissions.ts";
import { canSendMail } from "../../notify/outbox.ts";
import { inviteOperation, peopleOperation } from "../../operations/people.ts";
import { Refusal } from "../../refusal.ts";
import { LIVES } from "../../sign-in/credentials.ts";
import { listInvitations } from "../../sign-in/invitations.ts";
import { DAY } from "../../system/time.ts";
import type { App, Services } from "../app.ts";
import { refusalFor } from "../errors.ts";
import { featuresFor } from "../features.ts";
import { withQuery } from "../query.ts";
import { type PanelPage, PanelVisit } from "./panel.ts";
import type { InvitationDraft, PersonRow, RoleChoices } from "./views/people.ts";

const PATH = "/admin/people";
const BLANK_DRAFT: InvitationDraft = { role: "moderator", email: "", problem: null };

const ROLE_CHOICES: RoleChoices = {
  everyday: ["member", "writer", "moderator", "owner"],
  rare: ["reader", "meta-moderator", "member-moderator", "banned"],
};

export const PEOPLE_PAGES: Record<string, PanelPage> = {
  "/people": (visit) => showPeople(visit, BLANK_DRAFT),
};

async function showPeople(visit: PanelVisit, draft: InvitationDraft): Promise<FastifyReply> {
  const { reading, moderated } = visit;
  const { group: name, people, total, next } = await visit.ask(peopleOperation);
  const group = groupNamed(reading, name);
  const isSite = group.id === SITE;
  const mine = roleIn(reading, group);
  const manages = includesRole(mine, "member-moderator");
  const hasPoints = featuresFor(reading).points;
  const isOffered = (role: Role): boolean =>
    role !== "meta-moderator" || hasPoints || people.some((person) => person.role === role);
  const explained = rolesThat(isOffered);
  const choices = rolesThat((role) => isOffered(role) && includesRole(mine, role));
  const invitations = manages ? listInvitations(reading).invitations : [];
  const groups = moderated.groups.map(({ id, name }) => ({ name, isSite: id === SITE }));
  const here = withQuery(visit.path.replace(/^[^?]*/, PATH), { did: undefined });
  return visit.page("people", {
    title: visit.say("tab.people"),
    here,
    group: name,
    isSite,
    groups: groups.length > 1 ? groups : [],
    people: people.map((person) => rowOf(visit, group, person)),
    total,
    more: next ? withQuery(here, { skip: next }) : null,
    manages,
    choices,
    explained,
    canSendMail: canSendMail(reading.config),
    draft,
    invitable: choices.everyday,
    invitations: invitations
      .filter((invitation) => isSite || invitation.group === name)
      .map((invitation) => ({ ...invitation, expires: invitation.expiresAt.slice(0, 10) })),
  });
}

function rolesThat(passes: (role: Role) => boolean): RoleChoices {
  return { everyday: ROLE_CHOICES.everyday.filter(passes), rare: ROLE_CHOICES.rare.filter(passes) };
}

/** Offers only what the commands would allow, and never a change of the visitor's own role. */
function rowOf({ reading }: PanelVisit, group: Group, person: Person): PersonRow {
  const { db, caller } = reading;
  const mine = roleIn(reading, group) ?? "reader";
  const theirs = roleIn({ db, caller: { account: person.id } }, group);
  const isYou = person.id === caller.account;
  const isAbove =
    person.id !== group.creator && (mine === "creator" || !includesRole(theirs, mine));
  return {
    ...person,
    role: person.role ?? "none",
    joined: person.joinedAt.slice(0, 10),
    isYou,
    mayChangeRole: !isYou && isAbove && includesRole(mine, "member-moderator"),
    mayErase: !isYou && isAbove && group.id === SITE && ownsSite(reading),
    mayMakeLink: !isYou && caller.account === siteCreator(db),
  };
}

/** The link is shown only once, so this form has a page of its own for its result. */
export function invitingRoutes(app: App, services: Services): void {
  const { master } = services;
  app.post(`${PATH}/invite`, {
    schema: {
      querystring: z.object({ group: z.string().optional() }),
      body: z.object({ role: z.string(), email: z.string().default("") }),
    },
    handler: async (request, reply) => {
      const visit = new PanelVisit(services, request, reply, "moderator");
      visit.requireOwnForm();
      const outcome = await inviteOperation
        .perform(master, visit.caller, { ...request.body, ...request.query })
        .catch((error) => refusalFor(error, master.warn));
      // Whoever may not invite has no form to be shown again.
      if (outcome instanceof Refusal && outcome.code === "forbidden") throw outcome;
      if (outcome instanceof Refusal)
        return showPeople(visit, { ...request.body, problem: visit.refuse(outcome) });

      const { link, group, role, action } = outcome.result;
      if (link === null) return visit.goTo(withQuery(PATH, { group, did: action }));
      const values = { role: visit.t(`role.${role}`), days: LIVES.invitation / DAY };
      return visit.show("copy-link", {
        title: visit.say("people.linkTitle"),
        lead: visit.say("people.linkLead", values),
        link,
        back: withQuery(PATH, { group }),
      });
    },
  });
}
