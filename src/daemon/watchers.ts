import { Issuer } from "../ledger/issuer.ts";
import { MINUTE } from "../system/time.ts";

/** A watching mirror asks again at least this often. */
const GONE_AFTER = MINUTE;

/** What the long poll tells of the mirrors that watch this master. */
export class Watchers {
  /** The latest revision that one of them has said it holds. */
  readonly pulled = new Issuer<number, void>(0);
  #heardAt = Number.NEGATIVE_INFINITY;

  get exist(): boolean {
    return performance.now() - this.#heardAt < GONE_AFTER;
  }

  /** `revision` is what the mirror holds, if that is the latest. */
  heard(revision: number | undefined): void {
    this.#heardAt = performance.now();
    if (revision !== undefined && revision !== this.pulled.current) this.pulled.issue(revision);
  }
}
