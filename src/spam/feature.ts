import type { Feature } from "../ledger/events.ts";
import { keepScreening } from "../moderation/findings.ts";
import { filterTaught, lessonSwitched } from "./lessons.ts";
import {
  listShared,
  listSubscribed,
  policiesChanged,
  subscriptionSwitched,
} from "./policies/store.ts";

export const protectionsFeature: Feature = {
  events: [
    policiesChanged,
    listShared,
    listSubscribed,
    subscriptionSwitched,
    filterTaught,
    lessonSwitched,
  ],
  hooks: [keepScreening],
};
