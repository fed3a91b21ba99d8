import { machineFault, messageOf } from "../refusal.ts";

/** The state of work that is tried again and again. Each fault is reported once, and so is its end. */
export class FailureLog {
  readonly #report: (message: string) => void;
  readonly #recovery: string;
  #current: string | undefined;

  constructor(report: (message: string) => void, recovery: string) {
    this.#report = report;
    this.#recovery = recovery;
  }

  get exists(): boolean {
    return this.#current !== undefined;
  }

  failed(error: unknown): void {
    // Git's messages say how long it tried, which makes no fault a new one.
    const fault = messageOf(machineFault(error) ?? error).replace(/ after \d+ ms/, "");
    if (fault !== this.#current) this.#report(`${fault}\nTrying again until it works.`);
    this.#current = fault;
  }

  succeeded(): void {
    if (this.exists) this.#report(this.#recovery);
    this.#current = undefined;
  }
}
