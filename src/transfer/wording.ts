import { counted } from "../core/wording.ts";

export function notesAndFeedback(notes: number, feedback: number): string {
  const more = feedback > 0 ? ` and ${counted(feedback, "piece")} of feedback` : "";
  return counted(notes, "note") + more;
}
