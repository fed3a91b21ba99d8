import type { Feature } from "../../ledger/feature.ts";
import {
  listShared,
  listSubscribed,
  policiesChanged,
  subscriptionSwitched,
} from "../policies/store.ts";
import { keepScreening } from "./findings.ts";
import { filterTaught, lessonSwitched } from "./lessons.ts";

export const protectionsFeature: Feature = {
  events: [
    policiesChanged,
    listShared,
    listSubscribed,
    subscriptionSwitched,
    filterTaught,
    lessonSwitched,
  ],
  reactions: [keepScreening],
};
