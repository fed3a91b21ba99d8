import { messageOf } from "../refusal.ts";

interface Verdict {
  /** Sending the same message again would not help. */
  isPermanent?: boolean;
  /** It is about this one recipient, and says nothing of the server or our settings. */
  isAboutRecipient?: boolean;
  /** The destination wants no more messages at all. */
  isGone?: boolean;
  /** How long the destination wants to be left alone, in milliseconds. */
  retryAfter?: number;
}

/** Why a mail or a webhook's post did not arrive, and what follows from that. */
export class DeliveryFault extends Error {
  readonly verdict: Verdict;

  constructor(message: string, verdict: Verdict = {}) {
    super(message);
    this.verdict = verdict;
  }
}

export function verdictOn(error: unknown): Verdict {
  return error instanceof DeliveryFault ? error.verdict : {};
}

/** Servers quote the recipient, who must not turn up in a log or in the status. */
export function causeWithoutEmails(error: unknown): string {
  return messageOf(error).replace(/[^\s<>]+@[^\s<>]+/g, "…");
}
