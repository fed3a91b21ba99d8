import type { Feature } from "../ledger/feature.ts";
import { caseOpened, caseSwitched } from "./cases.ts";
import { eventsUndone } from "./events.ts";
import { flagRaised, flagsClosed, flagsReopened } from "./flag-events.ts";

export const moderationFeature: Feature = {
  events: [flagRaised, flagsClosed, flagsReopened, caseOpened, caseSwitched, eventsUndone],
};
