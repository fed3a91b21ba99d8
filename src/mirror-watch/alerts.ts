import type { Context } from "../core/context.ts";
import { ownsSite, siteCreator } from "../groups/permissions.ts";
import type { Config } from "../instance/settings.ts";
import type { Database } from "../ledger/database.ts";
import { accountRecipient } from "../notify/choices.ts";
import { queueMail } from "../notify/outbox.ts";
import { queueNews } from "../notify/webhooks.ts";
import { MINUTE } from "../system/time.ts";
import { type Look, lastLook, recordTold, wereOwnersTold } from "./last-look.ts";
import type { Mirror } from "./mirror.ts";
import { describeMirror, isOverdue, mirrorStatus } from "./status.ts";

type News = "trouble" | "recovery";

/** What the owners have yet to hear of a mirror. */
export function newsOf(db: Database, config: Config, mirror: Mirror): News | undefined {
  const look = lastLook(db, mirror);
  if (!look) return undefined;
  if (wereOwnersTold(db, mirror)) return hasRecovered(look, config) ? "recovery" : undefined;
  return isOverdue(look, config) ? "trouble" : undefined;
}

/** A busy master's mirror may never be seen current. It is enough that it has a recent publish. */
function hasRecovered(look: Look, config: Config): boolean {
  if (look.state !== "behind") return look.state === "current";
  const age = look.at - (look.manifest?.publishedAt ?? 0);
  return !isOverdue(look, config) && age < config.mirror_grace_minutes * MINUTE;
}

/** The messages commit together with the mark that they were sent. Gives the news in words. */
export function tellOwners(context: Context, mirror: Mirror): string | undefined {
  const { db, config } = context;
  const news = newsOf(db, config, mirror);
  if (!news) return undefined;
  recordTold(db, mirror, news === "trouble");

  const status = mirrorStatus(config, mirror, lastLook(db, mirror));
  const { url, state, since } = status;
  const link = `${config.url}/admin/dashboard`;
  const time = `${since?.slice(0, 16).replace("T", " ")} UTC`;
  const mail =
    news === "trouble"
      ? { template: "mirror", lines: [{ name: `mirror.${state}`, values: { url, time } }] }
      : { template: "mirrorRecovered" };
  for (const to of ownersEmails(db)) queueMail(context, { ...mail, to, values: { url, link } });

  const text = `The mirror ${news === "trouble" ? describeMirror(status) : `${url} has recovered.`}`;
  const type = `mirror.${news === "trouble" ? state : "recovered"}`;
  queueNews(context, text, { mirror: { type, ...status } });
  return text;
}

function ownersEmails(db: Database): string[] {
  const owningSomething = db.column<number>(
    "SELECT account FROM roles WHERE role IN ('owner', 'creator')",
  );
  return [...new Set([siteCreator(db), ...owningSomething])]
    .filter((account) => ownsSite({ db, caller: { account } }))
    .flatMap((account) => accountRecipient(db, account)?.email ?? []);
}
