import { handleOf } from "../accounts/account.ts";
import { accountCreated, accountErased, emailChanged, identityJoined } from "../accounts/events.ts";
import { eventsUndone } from "../core/actions.ts";
import { privacyChanged } from "../gate/privacy-events.ts";
import { groupSaved, roleGranted, wildcardSet } from "../groups/events.ts";
import { groupById } from "../groups/group.ts";
import { readContent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";
import { contentErased } from "../ledger/erasure.ts";
import type { EventType, LoggedEvent } from "../ledger/events.ts";
import { linkSaved } from "../links/link.ts";
import { blockAdded, blockSwitched } from "../moderation/blocks.ts";
import { caseOpened, caseSwitched } from "../moderation/cases.ts";
import { flagRaised, flagsClosed, flagsReopened } from "../moderation/flag-events.ts";
import { noteAttached } from "../notes/attachments/attachment-list.ts";
import { fileUploaded } from "../notes/attachments/files.ts";
import { noteEdited } from "../notes/content.ts";
import { holdLifted, noteScreened } from "../notes/holds.ts";
import { noteMoved } from "../notes/move-note.ts";
import { aliasSet, pageMoved } from "../notes/move-pages.ts";
import { notePosted } from "../notes/post.ts";
import { HELD, LOCKED, noteErased, PINNED, REMOVED } from "../notes/status.ts";
import { voteCast, votesVoided } from "../notes/votes.ts";
import { notesWithheld } from "../notes/withheld.ts";
import { bonusGranted, ceremonyHeld } from "../reputation/ceremony.ts";
import { metaRated } from "../reputation/meta.ts";
import { opinionGiven, opinionSwitched } from "../reputation/opinions.ts";
import { reasonSwitched } from "../reputation/reasons.ts";
import { pointRulesSet } from "../reputation/rules.ts";
import { pointsStaked } from "../reputation/stakes.ts";
import { filterTaught, lessonSwitched } from "../spam/lessons.ts";
import {
  listShared,
  listSubscribed,
  policiesChanged,
  subscriptionSwitched,
} from "../spam/policies/store.ts";
import { importStarted, noteImported, versionImported } from "../transfer/import/feature.ts";
import { counted, someOf } from "./wording.ts";

/** What a sentence needs to name things by, since an event holds only their numbers. */
interface Names {
  account(id: number | null): string;
  group(id: number): string;
  /** A piece of the event's erasable content. */
  content(field: string): string;
}

type Wording = [type: string, word: (data: unknown, names: Names) => string];

/** The words that follow the name of whoever acted. */
function says<Data>(type: EventType<Data>, word: (data: Data, names: Names) => string): Wording {
  return [type.name, (data, names) => word(type.schema.parse(data), names)];
}

const because = (reason: string | null): string => (reason ? ` (${reason})` : "");

const WORDINGS = new Map<string, Wording[1]>([
  says(
    notePosted,
    ({ id, page, replyTo, status }) =>
      `${replyTo === null ? "posted" : `answered note ${replyTo} with`} note ${id} on ${page}${status === "pending" ? ", for review" : ""}`,
  ),
  says(noteEdited, ({ id, version, revertsTo }) =>
    revertsTo
      ? `reverted note ${id} to version ${revertsTo}`
      : `edited note ${id}, making version ${version}`,
  ),
  says(HELD.on, ({ id, reason }) => `sent note ${id} to the queue${because(reason)}`),
  says(HELD.off, ({ id }) => `approved note ${id}`),
  says(holdLifted, ({ id, reason }) => `ended one reason for holding note ${id}${because(reason)}`),
  says(
    notesWithheld,
    ({ link, notes, withheld }) =>
      `${withheld ? "left" : "approved"} note ${someOf(notes)} ${withheld ? "awaiting approval " : ""}where link ${link} leads`,
  ),
  says(
    privacyChanged,
    ({ entered, left }) =>
      `made ${counted(entered.length, "note")} private, and took ${left.length} off private pages`,
  ),
  says(
    reasonSwitched,
    ({ opinion, hidden }) => `${hidden ? "hid" : "approved"} the reason of opinion ${opinion}`,
  ),
  says(REMOVED.on, ({ id, reason }) => `removed note ${id}${because(reason)}`),
  says(REMOVED.off, ({ id }) => `restored note ${id}`),
  says(PINNED.on, ({ id }) => `pinned note ${id}`),
  says(PINNED.off, ({ id }) => `unpinned note ${id}`),
  says(LOCKED.on, ({ id }) => `locked note ${id}`),
  says(LOCKED.off, ({ id }) => `unlocked note ${id}`),
  says(noteMoved, ({ id, from, to }) => `moved note ${id} from ${from} to ${to}`),
  says(noteErased, ({ id }) => `erased note ${id}`),
  says(noteImported, ({ id, page }) => `imported note ${id} on ${page}`),
  says(versionImported, ({ id, version }) => `imported version ${version} of note ${id}`),
  says(importStarted, () => "imported notes"),
  says(pageMoved, ({ from, to }) => `moved the page ${from} to ${to}`),
  says(aliasSet, ({ page, target }) =>
    target ? `pointed ${page} at ${target}` : `made ${page} a page of its own again`,
  ),
  says(voteCast, ({ note, direction }) =>
    direction === "none" ? `withdrew a vote on note ${note}` : `voted note ${note} ${direction}`,
  ),
  says(
    votesVoided,
    ({ note, votes, totals, voided }) =>
      `${voided ? "voided" : "brought back"} ${counted(votes.length + totals.up + totals.down, "vote")} on note ${note}`,
  ),
  says(flagRaised, ({ note, reason }) => `flagged note ${note}${because(reason)}`),
  says(
    flagsClosed,
    ({ note, flags, outcome }) => `${outcome} ${counted(flags.length, "flag")} on note ${note}`,
  ),
  says(
    flagsReopened,
    ({ note, flags }) => `reopened ${counted(flags.length, "flag")} on note ${note}`,
  ),
  says(
    caseOpened,
    ({ account, notes }, names) =>
      `hammered ${account === null ? names.content("evidence") : names.account(account)}, with ${counted(notes.length, "note")}`,
  ),
  says(caseSwitched, (data) => `${data.stands ? "reopened" : "dropped"} case ${data.case}`),
  says(
    blockAdded,
    ({ account, group, forGood }, names) =>
      `blocked ${account === null ? names.content("blocked") : names.account(account)} in ${names.group(group)}${forGood ? ", for good" : ""}`,
  ),
  says(blockSwitched, ({ block, active }) => `${active ? "renewed" : "lifted"} block ${block}`),
  says(eventsUndone, ({ action, undone }) => `${undone ? "undid" : "redid"} action ${action}`),
  says(
    noteScreened,
    ({ id, holds }) => `had note ${id} ${holds ? "held" : "reported"} by a protection`,
  ),
  says(
    policiesChanged,
    ({ list, added, restored, removed }) =>
      `added ${counted(added.length + restored.length, "policy", "policies")} to ${list}, and removed ${removed.length}`,
  ),
  says(
    listShared,
    ({ list, shared }) => `${shared ? "shared" : "stopped sharing"} the list ${list}`,
  ),
  says(listSubscribed, ({ list }) => `subscribed to the list ${list}`),
  says(
    subscriptionSwitched,
    ({ list, subscribed }) => `${subscribed ? "renewed" : "ended"} the subscription to ${list}`,
  ),
  says(filterTaught, ({ spam, good }) => `taught the filter ${spam} spam and ${good} good texts`),
  says(
    lessonSwitched,
    ({ lesson, active }) => `had the filter ${active ? "relearn" : "unlearn"} action ${lesson}`,
  ),
  says(fileUploaded, ({ bytes }) => `uploaded a file of ${counted(bytes, "byte")}`),
  says(
    noteAttached,
    ({ id, files }) => `left note ${id} with ${counted(files.length, "attachment")}`,
  ),
  says(
    pointsStaked,
    ({ points, note, link }) =>
      `spent ${points} points on ${link ? `link ${link}` : (note && `note ${note}`) || "a file"}`,
  ),
  says(opinionGiven, ({ target, kind, points }, names) => {
    const [type, id] = target.split(":");
    const name = type === "account" ? names.account(Number(id)) : target.replace(":", " ");
    return `gave ${counted(points, `${kind} point`)} to ${type === "group" ? names.group(Number(id)) : name}`;
  }),
  says(
    opinionSwitched,
    ({ opinion, withdrawn }) => `${withdrawn ? "withdrew" : "brought back"} opinion ${opinion}`,
  ),
  says(ceremonyHeld, ({ number }) => `held ceremony ${number}`),
  says(
    bonusGranted,
    ({ account, points }, names) =>
      `changed the allowance of ${names.account(account)} by ${points}`,
  ),
  says(pointRulesSet, ({ group }, names) => `set what points do in ${names.group(group)}`),
  says(
    metaRated,
    ({ event, author, kind }, names) =>
      `rated event ${event}, by ${names.account(author)}, ${kind}`,
  ),
  says(
    accountCreated,
    ({ id, role }, names) => `made the account ${names.account(id)}, as ${role}`,
  ),
  says(emailChanged, ({ id }, names) => `changed the address of ${names.account(id)}`),
  says(
    identityJoined,
    ({ account }, names) => `joined a sign-in provider to ${names.account(account)}`,
  ),
  says(accountErased, ({ id }) => `erased account ${id}`),
  says(
    contentErased,
    ({ contents }) => `erased ${counted(contents.length, "piece")} of personal data`,
  ),
  says(groupSaved, ({ settings }) => `saved the group ${settings.name}`),
  says(
    roleGranted,
    ({ group, account, role }, names) =>
      `gave ${names.account(account)} ${role ? `the role ${role}` : "no role"} in ${names.group(group)}`,
  ),
  says(
    wildcardSet,
    ({ group, role }, names) => `set who has the role ${role} in ${names.group(group)}`,
  ),
  says(
    linkSaved,
    ({ id, kind, deleted }) => `${deleted ? "deleted" : "saved"} link ${id} (${kind})`,
  ),
]);

export const EVENT_KINDS: string[] = [...WORDINGS.keys()].sort();

export function sentenceOf(db: Database, { seq, actor, type, data }: LoggedEvent): string {
  const names: Names = {
    account(id) {
      const handle = handleOf(db, id);
      return handle === undefined ? `account ${id}` : `@${handle}`;
    },
    group: (id) => groupById(db, id).name,
    content: (field) => readContent(db, seq, field) ?? "(erased)",
  };
  const nobody =
    /^(note\.(posted|edited|removed)|vote|flag\.raised|account)/.test(type) && seq > 1
      ? "A reader"
      : "The master";
  return `${actor === null ? nobody : names.account(actor)} ${WORDINGS.get(type)?.(data, names) ?? type}.`;
}
