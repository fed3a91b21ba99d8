import type { Migration } from "../ledger/schema.ts";
import { ledger } from "./01-ledger.ts";
import { accountsAndGroups } from "./02-accounts-and-groups.ts";
import { notes } from "./03-notes.ts";
import { remotes } from "./04-remotes.ts";
import { imports } from "./05-imports.ts";
import { humanCheck } from "./06-human-check.ts";
import { pageAliases } from "./07-page-aliases.ts";
import { moderation } from "./08-moderation.ts";
import { mail } from "./09-mail.ts";
import { search } from "./10-search.ts";
import { spam } from "./11-spam.ts";
import { attachments } from "./12-attachments.ts";
import { points } from "./13-points.ts";
import { withheldNotes } from "./14-withheld-notes.ts";
import { uploads } from "./15-uploads.ts";
import { hiddenReasons } from "./16-hidden-reasons.ts";
import { strangerMails } from "./17-stranger-mails.ts";
import { forcedPushes } from "./18-forced-pushes.ts";
import { lastDeliveries } from "./19-last-deliveries.ts";
import { networkVotes } from "./20-network-votes.ts";
import { writers } from "./21-writers.ts";
import { people } from "./22-people.ts";
import { mirrorsAndBackups } from "./23-mirrors-and-backups.ts";
import { logScrubs } from "./24-log-scrubs.ts";
import { akismet } from "./25-akismet.ts";

/** Every step from an empty database to today's. A released one is never edited. */
export const MIGRATIONS: Migration[] = [
  ledger,
  accountsAndGroups,
  notes,
  remotes,
  imports,
  humanCheck,
  pageAliases,
  moderation,
  mail,
  search,
  spam,
  attachments,
  points,
  withheldNotes,
  uploads,
  hiddenReasons,
  strangerMails,
  forcedPushes,
  lastDeliveries,
  networkVotes,
  writers,
  people,
  mirrorsAndBackups,
  logScrubs,
  akismet,
];
