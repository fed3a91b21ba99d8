import { handleOf } from "../accounts/account.ts";
import { eventsUndone, eventsWhere, type NotedEvent } from "../core/actions.ts";
import type { Context } from "../core/context.ts";
import type { Reversal } from "../core/reversal.ts";
import { reversal } from "../core/reversal.ts";
import { roleGranted } from "../groups/events.ts";
import { grantRole } from "../groups/grants.ts";
import { groupById, SITE } from "../groups/group.ts";
import { ownsSite, requireRole } from "../groups/permissions.ts";
import { grantedRole } from "../groups/role-lookup.ts";
import type { Database } from "../ledger/database.ts";
import { linkSaved } from "../links/link.ts";
import { blockAdded, blockSwitched } from "../moderation/blocks.ts";
import { caseOpened, caseSwitched, requireCase } from "../moderation/cases.ts";
import { flagsClosed, flagsReopened } from "../moderation/flag-events.ts";
import { requireAbove } from "../moderation/hammer.ts";
import {
  appendAttachments,
  attachingOf,
  noteAttached,
} from "../notes/attachments/attachment-list.ts";
import { noteEdited } from "../notes/content.ts";
import { LINK_KINDS } from "../notes/link-kinds.ts";
import { moveNote, noteMoved } from "../notes/move-note.ts";
import { aliasSet, pageMoved } from "../notes/move-pages.ts";
import { notesOfPage, requireNote } from "../notes/note.ts";
import { currentKey, keysOf } from "../notes/places.ts";
import { LOCKED, PINNED, REMOVED, turnOff, turnOn } from "../notes/status.ts";
import { textOfVersion } from "../notes/versions.ts";
import { votesVoided } from "../notes/votes.ts";
import { dropCredentialsOf } from "../sign-in/credentials.ts";

/** Whether this removal only repeats that of a hammer which has not been undone. */
function isUnderEarlierHammer(db: Database, { type, note, seq, action }: NotedEvent): boolean {
  if (type !== REMOVED.on.name || !db.value("SELECT 1 FROM cases WHERE id = ?", action))
    return false;
  return (
    db.value(
      `SELECT type = 'note.removed' AND coalesce((SELECT stands FROM cases WHERE id = action), 1)
              AND data ->> 'reason' GLOB 'hammer*'
       FROM noted_events
       WHERE note = ? AND seq < ? AND type IN ('note.removed', 'note.restored')
         AND seq NOT IN (SELECT seq FROM undone_events)
       ORDER BY seq DESC`,
      note,
      seq,
    ) === 1
  );
}

const NOTE_REVERSALS: Reversal[] = [
  ...[REMOVED, PINNED, LOCKED].flatMap((which) => [
    reversal(
      which.on,
      (context, { id }, event) => {
        if (!isUnderEarlierHammer(context.db, event))
          turnOff(context, which, requireNote(context.db, id));
      },
      [which.on, which.off],
    ),
    reversal(
      which.off,
      (context, { id, reason }) => turnOn(context, which, requireNote(context.db, id), reason),
      [which.on, which.off],
    ),
  ]),
  reversal(
    noteEdited,
    (context, { id, version }) => {
      const { db } = context;
      const text = textOfVersion(db, id, version - 1);
      const next = requireNote(db, id).version + 1;
      context.append(noteEdited, { id, version: next, revertsTo: version - 1 }, { text });
    },
    [noteEdited],
  ),
  reversal(
    noteMoved,
    (context, { id, from }) => moveNote(context, requireNote(context.db, id), from),
    [noteMoved],
  ),
  reversal(
    noteAttached,
    (context, { id, previous }) =>
      appendAttachments(context, id, attachingOf(context.db, previous)),
    [noteAttached],
  ),
  reversal(votesVoided, (context, data) =>
    context.append(votesVoided, { ...data, voided: !data.voided }),
  ),
  reversal(flagsClosed, (context, data) => context.append(flagsReopened, data)),
  reversal(flagsReopened, (context, data) => context.append(flagsClosed, data)),
];

/** An alias never leads to another, and never hides a page's own notes. */
function setAlias(context: Context, page: string, wanted: string | null): boolean {
  const { db } = context;
  const now = currentKey(db, page);
  const target = wanted === null ? null : currentKey(db, wanted);
  for (const each of [page, now, target ?? page])
    requireRole(context, "moderator", "move these notes", { page: each });
  const isInUse = notesOfPage(db, page).length > 0 || keysOf(db, page).length > 1;
  if (target !== null && (target === page || isInUse)) return false;
  context.append(aliasSet, { page, target, previous: now === page ? null : now });
  return true;
}

const PAGE_REVERSALS: Reversal[] = [
  reversal(pageMoved, (context, { from, threads, aliases }) => {
    const { db } = context;
    const shown = currentKey(db, from);
    if (shown === from) return false;
    setAlias(context, from, null);
    const notes = threads.map((id) => requireNote(db, id)).filter(({ page }) => page === shown);
    for (const note of notes) moveNote(context, note, from);
    for (const alias of aliases.filter((each) => currentKey(db, each) === shown))
      setAlias(context, alias, from);
    return true;
  }),
  reversal(aliasSet, (context, { page, previous }) => setAlias(context, page, previous)),
];

function switchBlock(context: Context, block: number, active: boolean): void {
  const { db } = context;
  const row = db.get<{ account: number | null; group_id: number; for_good: 0 | 1 }>(
    "SELECT * FROM blocks WHERE id = ?",
    block,
  );
  if (!row) throw new Error(`there is no block ${block}`);
  requireRole(
    context,
    row.for_good ? "owner" : "moderator",
    "undo this block",
    groupById(db, row.group_id),
  );
  if (active && row.account !== null) {
    const site = row.group_id === SITE ? groupById(db, SITE) : undefined;
    requireAbove(context, row.account, site);
    if (site) dropCredentialsOf(context, row.account);
  }
  context.append(blockSwitched, { block, active });
}

function switchCase(context: Context, id: number, stands: boolean): void {
  context.append(caseSwitched, { case: requireCase(context, id).id, stands });
}

/** An approval is given for someone, so only they, or an owner of the site, can take it back. */
function restoreLink(
  context: Context,
  { id }: { id: number },
  { seq, actor }: NotedEvent,
): boolean {
  const { db, caller } = context;
  const [latest, before] = eventsWhere(
    db,
    "type = 'link.saved' AND data ->> 'id' = :id ORDER BY seq DESC LIMIT 2",
    { id },
  );
  const isOwn = actor === caller.account || ownsSite(context);
  if (latest?.seq !== seq || !isOwn) return false;
  const link = linkSaved.schema.parse((before ?? latest).data);
  const kind = LINK_KINDS.find(({ name }) => name === link.kind);
  if (!kind?.source.controls(context, link.source) && !kind?.target.controls(context, link.target))
    return false;
  context.append(linkSaved, before ? link : { ...link, deleted: 1 });
  return true;
}

const ACCESS_REVERSALS: Reversal[] = [
  reversal(linkSaved, restoreLink),
  reversal(blockAdded, (context, _data, { seq }) => switchBlock(context, seq, false)),
  reversal(blockSwitched, (context, { block, active }) => switchBlock(context, block, !active)),
  reversal(caseOpened, (context, _data, { seq }) => switchCase(context, seq, false)),
  reversal(caseSwitched, (context, data) => switchCase(context, data.case, !data.stands)),
  reversal(roleGranted, (context, { group, account, role, previous }) => {
    const { db } = context;
    const handle = handleOf(db, account);
    if (handle === undefined || grantedRole(db, group, account) !== role) return false;
    return grantRole(
      context,
      { group: groupById(db, group).name, handle, role: previous },
      { keepMembership: true },
    );
  }),
];

export const MODERATION_REVERSALS: Reversal[] = [
  ...NOTE_REVERSALS,
  ...PAGE_REVERSALS,
  ...ACCESS_REVERSALS,
  reversal(eventsUndone, (context, data) =>
    context.append(eventsUndone, { ...data, undone: !data.undone }),
  ),
];
