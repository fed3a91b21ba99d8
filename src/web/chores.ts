import { dropDeadCredentials, hasDeadCredentials } from "../access/credentials.ts";
import { deliverMail } from "../notify/delivery.ts";
import { pause } from "../system/pause.ts";
import { SECOND } from "../system/time.ts";
import { Trouble } from "../system/trouble.ts";
import type { Services } from "./app.ts";

const NOBODY = { account: null };

/** The work that `serve` does beside answering and publishing. No chore holds up another. */
export async function doChores({ master, publisher, stopping }: Services): Promise<void> {
  async function repeat(name: string, every: number, chore: () => Promise<unknown>): Promise<void> {
    const trouble = new Trouble(master.warn, `${name} works again.`);
    while (!stopping.aborted) {
      await chore().then(
        () => trouble.succeeded(),
        (error) => trouble.failed(error),
      );
      await pause(every, stopping);
    }
  }
  await Promise.all([
    repeat("Sending mail", SECOND / 2, () =>
      deliverMail(master, () => publisher.edition().theme.t, stopping),
    ),
    repeat("Clearing old sign-ins", SECOND, async () => {
      if (hasDeadCredentials(master.reading(NOBODY))) await master.run(NOBODY, dropDeadCredentials);
    }),
  ]);
}
