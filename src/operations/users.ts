import { z } from "zod";
import { accountKindSchema } from "../accounts/account.ts";
import { ROLES } from "../core/roles.ts";
import { followedNotes, type Profile, showProfile } from "../notes/lists.ts";
import { dataOfAccount } from "../privacy/own-data.ts";
import { changeEmail } from "../sign-in/email-changes.ts";
import { addAccount } from "../sign-in/new-accounts.ts";
import { printLink } from "../sign-in/one-time-links.ts";
import type { SignIn } from "../sign-in/tokens.ts";
import { issueToken, listSignIns, revokeSignIn } from "../sign-in/tokens.ts";
import { type Operation, operation } from "./operation.ts";
import { before, describeNotes } from "./wording.ts";

export const handle = z.string().describe("the account's handle");

export const USER_OPERATIONS: Operation[] = [
  operation(
    {
      name: "user add",
      summary: "make an account",
      route: { method: "POST", path: "/users", status: 201 },
      args: ["handle"],
      fields: {
        handle,
        email: z.string().optional().describe("its email address"),
        role: z.enum(ROLES).optional().describe("its role on the site; by default member"),
        kind: accountKindSchema.optional().describe("by default person"),
      },
      command: addAccount,
    },
    ({ id, handle, role }) => `Added ${handle} as account ${id}, with the role ${role}.`,
  ),
  operation(
    {
      name: "user show",
      summary: "show an account's profile and notes",
      route: { method: "GET", path: "/users/:handle" },
      args: ["handle"],
      fields: { handle, before },
      query: (reading, { handle, before }) => showProfile(reading, handle, before),
    },
    describeProfile,
  ),
  operation(
    {
      name: "user email",
      summary: "change the address with which an account signs in",
      route: { method: "PUT", path: "/users/:handle/email" },
      args: ["handle", "email"],
      fields: { handle, email: z.string().describe("the new address, or an empty one for none") },
      command: (context, { handle, email }) => changeEmail(context, handle, email),
    },
    () => "The address is changed.",
  ),
  operation(
    {
      name: "user link",
      summary: "make a link that signs in once, within a day",
      route: { method: "POST", path: "/users/:handle/sign-in-links", status: 201 },
      args: ["handle"],
      fields: { handle },
      command: (context, { handle }) => printLink(context, handle),
    },
    ({ link }) => link,
  ),
  operation(
    {
      name: "user token",
      summary: "make an API token, which is shown only this once",
      route: { method: "POST", path: "/users/:handle/tokens", status: 201 },
      args: ["handle"],
      fields: { handle, label: z.string().max(100).optional().describe("what it is for") },
      command: (context, { handle, label }) => issueToken(context, handle, label),
    },
    ({ token }) => token,
  ),
  operation(
    {
      name: "user sign-ins",
      summary: "list an account's sign-ins and tokens",
      route: { method: "GET", path: "/users/:handle/sign-ins" },
      args: ["handle"],
      fields: { handle },
      query: (reading, { handle }) => listSignIns(reading, handle),
    },
    ({ signIns }) => signIns.map(describeSignIn).join("\n") || "No sign-ins or tokens.",
  ),
  operation(
    {
      name: "user revoke",
      summary: "end a sign-in, or revoke a token",
      route: { method: "DELETE", path: "/users/:handle/sign-ins/:id" },
      args: ["handle", "id"],
      fields: { handle, id: z.int().describe("its number in the list of sign-ins") },
      command: (context, { handle, id }) => revokeSignIn(context, handle, id),
    },
    ({ id }) => `Number ${id} no longer works.`,
  ),
  operation(
    {
      name: "user data",
      summary: "give all that is held about an account, as JSON",
      route: { method: "GET", path: "/users/:handle/data" },
      args: ["handle"],
      fields: { handle },
      query: (reading, { handle }) => dataOfAccount(reading, handle),
    },
    (data) => JSON.stringify(data, null, 2),
  ),
  operation(
    {
      name: "following",
      summary: "show the newest notes of the people and groups that you follow",
      route: { method: "GET", path: "/following" },
      fields: { before },
      query: (reading, { before }) => followedNotes(reading, before),
    },
    describeNotes,
  ),
];

function describeSignIn({ id, kind, label, createdAt, expiresAt }: SignIn): string {
  return [id, kind, `since ${createdAt}`, expiresAt && `until ${expiresAt}`, label]
    .filter(Boolean)
    .join("  ");
}

function describeProfile(profile: Profile): string {
  const { id, handle, kind, joinedAt, relationships, pinned } = profile;
  return [
    `@${handle}, ${kind}, account ${id}, since ${joinedAt}`,
    ...relationships.map(({ is, of }) => `${is}: ${of.join(", ")}`),
    ...pinned.map((note) => `pinned: note ${note.id}`),
    `\n${describeNotes(profile)}`,
  ].join("\n");
}
