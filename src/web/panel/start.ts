import type { FastifyReply } from "fastify";
import { emailOf } from "../../accounts/account.ts";
import { requireRole, siteCreator } from "../../groups/permissions.ts";
import { backupState, isBackedUpOffDisk } from "../../instance/backup-state.ts";
import { embedSnippet } from "../../instance/urls.ts";
import { doneSteps, lastMail, STEPS } from "../setup/steps.ts";
import { originWithTag } from "../setup/tag.ts";
import type { PanelVisit } from "./panel.ts";

export function startPage(visit: PanelVisit): Promise<FastifyReply> {
  const { reading } = visit;
  const { db, config, caller } = reading;
  const { master } = visit.services;
  requireRole(reading, "owner", "see the checklist");
  const done = doneSteps(master, reading);
  const doneCount = STEPS.filter((step) => done[step]).length;
  return visit.page("start", {
    title: visit.say("tab.start"),
    done,
    doneCount,
    stepCount: STEPS.length,
    snippet: embedSnippet(config),
    taggedOrigin: originWithTag(master) ?? null,
    email: (caller.account !== null && emailOf(db, caller.account)) || "",
    // Without a mail server, no address can be confirmed.
    setsEmailAtOnce: caller.account === siteCreator(db) && config.smtp_url === "",
    hasMailServer: config.smtp_url !== "",
    mailError: lastMail(master)?.error ?? null,
    hasBackupFolder: config.backup_dir !== "",
    hasBackupOffDisk: isBackedUpOffDisk(backupState(master)),
  });
}
