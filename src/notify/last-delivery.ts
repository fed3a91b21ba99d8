import type { Instance } from "../instance/instance.ts";
import type { Database } from "../ledger/database.ts";
import { causeWithoutEmails, verdictOn } from "./delivery-fault.ts";

// A destination is known by its settings, so one whose settings have changed counts as untried.

export interface LastDelivery {
  error: string | null;
  isGone: 0 | 1;
  at: number;
}

export function destinationKey({ keys }: Pick<Instance, "keys">, ...settings: string[]): string {
  return keys.keyedHash("destination", JSON.stringify(settings)).slice(0, 24);
}

export function lastDelivery(db: Database, destination: string): LastDelivery | undefined {
  return db.get(
    "SELECT error, is_gone AS isGone, at FROM last_deliveries WHERE destination = ?",
    destination,
  );
}

/** Sends something, and keeps how that went for `doctor`. */
export async function recorded<Result>(
  { ledger }: Instance,
  destination: string,
  send: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const record = (error: string | null, isGone = false): Promise<number> =>
    ledger.write(
      ({ db, now }) =>
        db.run(
          "INSERT OR REPLACE INTO last_deliveries VALUES (?, ?, ?, ?)",
          destination,
          error,
          Number(isGone),
          now,
        ),
      { actor: null },
    );
  const result = await send().catch(async (error) => {
    const { isAboutRecipient, isGone } = verdictOn(error);
    if (!isAboutRecipient && !signal?.aborted) await record(causeWithoutEmails(error), isGone);
    throw error;
  });
  await record(null);
  return result;
}
