import { dropDeadCredentials, hasDeadCredentials } from "../access/credentials.ts";
import { expireAddresses } from "../moderation/expiry.ts";
import { deliverMail } from "../notify/mail.ts";
import { gatherNotices, hasDueNotices } from "../notify/notices.ts";
import { deliverWebhooks } from "../notify/webhooks.ts";
import { pause } from "../system/pause.ts";
import { MINUTE, SECOND } from "../system/time.ts";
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
    repeat("Calling webhooks", SECOND / 2, () => deliverWebhooks(master, stopping)),
    repeat("Writing notices", SECOND / 2, async () => {
      if (hasDueNotices(master.reading(NOBODY))) await master.run(NOBODY, gatherNotices);
    }),
    repeat("Erasing old addresses", 10 * MINUTE, async () => {
      while (!stopping.aborted && (await master.run(NOBODY, expireAddresses)));
    }),
    repeat("Clearing old sign-ins", SECOND, async () => {
      if (hasDeadCredentials(master.reading(NOBODY))) await master.run(NOBODY, dropDeadCredentials);
    }),
  ]);
}
