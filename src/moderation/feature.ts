import { eventsUndone } from "../core/actions.ts";
import type { Feature } from "../ledger/events.ts";
import { blockAdded, blockSwitched } from "./blocks.ts";
import { caseOpened, caseSwitched } from "./cases.ts";
import { flagRaised, flagsClosed, flagsReopened } from "./flag-events.ts";

export const moderationFeature: Feature = {
  events: [
    blockAdded,
    blockSwitched,
    flagRaised,
    flagsClosed,
    flagsReopened,
    caseOpened,
    caseSwitched,
    eventsUndone,
  ],
};
