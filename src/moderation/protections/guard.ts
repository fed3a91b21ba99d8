import { networkOf } from "../../access/address.ts";
import type { Context, Deed, Guard, Proposal, Reading, Screening } from "../../access/context.ts";
import { moderatesPage } from "../../access/permissions.ts";
import type { Instance } from "../../instance/instance.ts";
import { Refusal } from "../../refusal.ts";
import type { Example } from "../classifier/training.ts";
import { PolicyBook } from "../policies/book.ts";
import { requirePolicyMaker } from "../policies/commands.ts";
import { subjectOfAccount } from "../policies/existing.ts";
import { NO_SUBJECT } from "../policies/matching.ts";
import { SpamFilter } from "./filter.ts";
import { recordFindings } from "./findings.ts";
import { type Evidence, examine, PROTECTIONS } from "./protections.ts";
import { RateLimits } from "./rate-limits.ts";

const PASSED: Screening = { holds: false, record() {} };

/** The protections of one master. Whoever moderates a page passes them there unchecked. */
export class Protector implements Guard {
  readonly filter: SpamFilter;
  readonly #instance: Instance;
  readonly #limits = new RateLimits();
  #book: PolicyBook | undefined;

  constructor(instance: Instance) {
    this.#instance = instance;
    this.filter = new SpamFilter(instance);
  }

  /** Loaded on first use. */
  get book(): PolicyBook {
    this.#book ??= new PolicyBook(this.#instance.ledger);
    return this.#book;
  }

  limit(context: Context, deed: Deed, page: string): void {
    if (context.caller.account === null || !moderatesPage(context, page))
      this.#limits.spend(context, deed);
  }

  screen(context: Context, { page, text, name = "", email, note }: Proposal): Screening {
    const { db, caller } = context;
    if (moderatesPage(context, page)) return PASSED;
    const author = caller.account === null ? NO_SUBJECT : subjectOfAccount(db, caller.account);
    const address = caller.address === undefined ? null : networkOf(caller.address);
    const subject = {
      account: author.account,
      text,
      name,
      address,
      emails: email ? [email, ...author.emails] : author.emails,
    };
    const findings = examine(PROTECTIONS, subject, { note, ...this.#evidence(context) });

    if (findings.some(({ verdict }) => verdict === "reject")) {
      // In general terms, so that a spammer learns nothing of the rule.
      throw new Refusal(
        "note_refused",
        "This site's rules against spam do not let this note through. Reword it, or write to the site's moderators.",
      );
    }
    if (findings.length === 0) return PASSED;
    return {
      holds: findings.some(({ verdict }) => verdict === "hold"),
      record: (id, isHeldAnyway) => recordFindings(context, id, findings, isHeldAnyway),
    };
  }

  /** How the protections that read a note's words would do on these texts. */
  async evaluate(reading: Reading, examples: Example[]): Promise<Evaluation> {
    requirePolicyMaker(reading);
    await this.filter.catchUp();
    const evidence = this.#evidence(reading);
    const protections = PROTECTIONS.filter(({ readsContent }) => readsContent);
    const totals = { spam: 0, spamCaught: 0, good: 0, goodHeld: 0, goodRejected: 0 };
    for (const { text, isSpam } of examples) {
      const verdicts = examine(protections, { ...NO_SUBJECT, text }, evidence).map(
        ({ verdict }) => verdict,
      );
      totals[isSpam ? "spam" : "good"] += 1;
      if (verdicts.some((verdict) => verdict !== "report"))
        totals[isSpam ? "spamCaught" : "goodHeld"] += 1;
      if (!isSpam && verdicts.includes("reject")) totals.goodRejected += 1;
    }
    return totals;
  }

  #evidence(reading: Reading): Evidence {
    return { reading, policies: this.book.asSeenBy(reading.db), model: this.filter.model() };
  }
}

/** `goodHeld` includes the rejected. */
export type Evaluation = Record<
  "spam" | "spamCaught" | "good" | "goodHeld" | "goodRejected",
  number
>;
