import { z } from "zod";
import type { Instance } from "../instance/instance.ts";
import type { Database } from "../ledger/database.ts";
import { noteErased } from "../notes/status.ts";
import { FEATURES_VERSION } from "./classifier/features.ts";
import { decodeModel, encodeModel, type Model } from "./classifier/model.ts";
import { train } from "./classifier/training.ts";
import { examplesOf, stampOfExamples } from "./lessons.ts";

export const filterStatusSchema = z.object({
  /** False until it has seen enough of both kinds. */
  active: z.boolean(),
  spam: z.int(),
  good: z.int(),
});
export type FilterStatus = z.infer<typeof filterStatusSchema>;

/** The learning filter's model: a cache, shared by all processes through the database. */
export class SpamFilter {
  readonly #instance: Instance;
  #loaded: { stamp: string | undefined; model: Model | undefined } = {
    stamp: undefined,
    model: undefined,
  };

  constructor(instance: Instance) {
    this.#instance = instance;
  }

  /** As last trained. */
  model(): Model | undefined {
    const { db } = this.#instance.ledger;
    const stamp = db.value<string>("SELECT stamp FROM spam_model");
    if (stamp !== this.#loaded.stamp) {
      const stored = db.value<Buffer | null>("SELECT model FROM spam_model");
      this.#loaded = { stamp, model: stored ? decodeModel(stored) : undefined };
    }
    return this.#loaded.model;
  }

  status(): FilterStatus {
    const counts = this.#instance.ledger.db.get<object>("SELECT spam, good FROM spam_model");
    return { active: this.model() !== undefined, spam: 0, good: 0, ...counts };
  }

  /** Trains it again if its examples have changed. */
  async catchUp(): Promise<FilterStatus> {
    const { ledger, clock } = this.#instance;
    const stamp = `${FEATURES_VERSION} ${stampOfExamples(ledger.db, clock())}`;
    if (ledger.db.value("SELECT stamp FROM spam_model") === stamp) return this.status();

    const lastErasure = (): unknown =>
      ledger.db.value("SELECT max(seq) FROM events WHERE type = ?", noteErased.name);
    const erasedBefore = lastErasure();
    const examples = examplesOf(ledger.db, clock());
    const model = await train(examples);
    const spam = examples.filter(({ isSpam }) => isSpam).length;
    const counts = { spam, good: examples.length - spam };
    await ledger.write(
      ({ db }) => {
        // What was learnt from a note that has been erased meanwhile must not be stored.
        if (lastErasure() !== erasedBefore) return;
        db.run("INSERT OR REPLACE INTO spam_model VALUES (1, :stamp, :spam, :good, :model)", {
          ...counts,
          stamp,
          model: model ? encodeModel(model) : null,
        });
      },
      { actor: null },
    );
    return { ...counts, active: model !== undefined };
  }
}

export function forgetModel(db: Database): void {
  db.run("DELETE FROM spam_model");
}
