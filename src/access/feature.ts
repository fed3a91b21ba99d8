import type { Feature } from "../ledger/feature.ts";
import { blockAdded, blockSwitched } from "./blocks.ts";
import {
  accountCreated,
  accountErased,
  emailChanged,
  groupSaved,
  identityJoined,
  linkSaved,
  roleGranted,
  wildcardSet,
} from "./events.ts";

export const accessFeature: Feature = {
  events: [
    accountCreated,
    emailChanged,
    identityJoined,
    groupSaved,
    roleGranted,
    wildcardSet,
    linkSaved,
    blockAdded,
    blockSwitched,
    accountErased,
  ],
};
