import { eventsWhere } from "../core/actions.ts";
import type { Context, Reading } from "../core/context.ts";
import { mailDelayOf } from "../spam/akismet/late-holds.ts";
import { DAY, MINUTE, SECOND } from "../system/time.ts";
import { addNotice, moderatorsWanting, NOTICE_SEAL } from "./announce.ts";
import { ASK_AGAIN_AFTER, choiceLink, type Topic } from "./choices.ts";
import { writeLetter } from "./letters.ts";
import { queueMail } from "./outbox.ts";

/** However long a flood of flags or notes goes on, the first of them waits no longer than this. */
const LONGEST_WAIT = 15 * MINUTE;
const DIGEST_EVERY = 7 * DAY;

interface Batch {
  recipient: string;
  topic: Topic;
  account: number | null;
  sealedEmail: string;
  isWanted: 0 | 1;
}

/** A batch that is unwanted, or has waited too long for consent, is due as well: to be dropped. */
function dueBatches({ db, now, config }: Reading): Batch[] {
  return db.all(
    `SELECT recipient, topic, notices.account, sealed_email AS sealedEmail,
            coalesce(wanted, NOT max(needs_consent)) AS isWanted
     FROM notices LEFT JOIN mail_choices USING (recipient, topic)
     GROUP BY recipient, topic
     HAVING iif(isWanted,
                (topic NOT IN ('flags', 'posts', 'held') OR max(notices.at) <= :quietSince)
                  AND (topic NOT IN ('posts', 'notes') OR max(notices.at) <= :checkedBy)
                  OR min(notices.at) <= :overdue,
                wanted = 0 OR min(notices.at) < :stale)`,
    {
      quietSince: now - config.flag_mail_delay * SECOND,
      checkedBy: now - mailDelayOf(config),
      overdue: now - LONGEST_WAIT,
      stale: now - ASK_AGAIN_AFTER,
    },
  );
}

function isDigestDue({ db, now }: Reading): boolean {
  return (db.value<number | null>("SELECT max(at) FROM digests") ?? 0) <= now - DIGEST_EVERY;
}

export function hasDueNotices(reading: Reading): boolean {
  return isDigestDue(reading) || dueBatches(reading).length > 0;
}

/** Turns all that one recipient is to hear on one topic into one mail. */
export function gatherNotices(context: Context): void {
  const { db, keys, now } = context;
  if (isDigestDue(context)) {
    // On a new master, this only starts the first week.
    const isFirst = db.run("DELETE FROM digests") === 0;
    db.run("INSERT INTO digests VALUES (?)", now);
    for (const each of isFirst ? [] : moderatorsWanting(context, "digest"))
      addNotice(context, each, "digest", null);
  }

  for (const { recipient, topic, account, sealedEmail, isWanted } of dueBatches(context)) {
    const seqs = db.column<number | null>(
      "DELETE FROM notices WHERE recipient = ? AND topic = ? RETURNING seq",
      recipient,
      topic,
    );
    const to = keys.unseal(NOTICE_SEAL, sealedEmail);
    if (!isWanted || to === undefined) continue;
    const events = eventsWhere(
      db,
      "seq IN (SELECT value FROM json_each(:seqs)) AND seq NOT IN (SELECT seq FROM undone_events) ORDER BY seq",
      { seqs: JSON.stringify(seqs) },
    );
    const letter = writeLetter({ ...context, caller: { account } }, topic, events);
    const unsubscribe = choiceLink(context, { recipient, account, topic });
    if (letter) queueMail(context, { ...letter, to, template: topic, unsubscribe });
  }
}
