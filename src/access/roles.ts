/** Each role includes those before it, apart from the first. */
export const ROLES = [
  "banned",
  "reader",
  "member",
  "moderator",
  "meta-moderator",
  "member-moderator",
  "owner",
  "creator",
] as const;

export type Role = (typeof ROLES)[number];

export function includesRole(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}
