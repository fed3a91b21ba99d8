import { contentErased } from "../ledger/erasure.ts";
import { defineEvent } from "./events.ts";
import { counted } from "./wording.ts";

export const ERASURE_IS_FINAL = { noUndo: "an erasure is permanent", isFinal: true } as const;

/** The ledger appends this event by itself, and knows nothing of sentences or of undoing. */
export const contentErasure = defineEvent({
  ...contentErased,
  sentence: ({ contents }) => `erased ${counted(contents.length, "piece")} of personal data`,
  ...ERASURE_IS_FINAL,
});
