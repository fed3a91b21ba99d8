import { accountCreated, accountErased, emailChanged, identityJoined } from "../accounts/events.ts";
import { groupHooks, groupSaved, roleGranted, wildcardSet } from "../groups/events.ts";
import type { Feature } from "../ledger/events.ts";
import { linkSaved } from "../links/link.ts";

export const accessFeature: Feature = {
  hooks: groupHooks,
  events: [
    accountCreated,
    emailChanged,
    identityJoined,
    groupSaved,
    roleGranted,
    wildcardSet,
    linkSaved,
    accountErased,
  ],
};
