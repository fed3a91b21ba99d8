import { isDeepStrictEqual } from "node:util";
import type { NotedEvent } from "../core/actions.ts";
import { eventsWhere } from "../core/actions.ts";
import type { Context } from "../core/context.ts";
import type { Reversal } from "../core/reversal.ts";
import { reversal } from "../core/reversal.ts";
import { groupSaved } from "../groups/events.ts";
import type { GroupSettings } from "../groups/group.ts";
import { descriptionOf, groupById, SITE, SITE_SETTINGS } from "../groups/group.ts";
import { requireRole } from "../groups/permissions.ts";
import { saveChanges } from "../groups/settings.ts";
import { readContent } from "../ledger/chain.ts";
import type { Database } from "../ledger/database.ts";

interface SavedState extends GroupSettings {
  description: string;
}

function stateOf(db: Database, { seq, data }: NotedEvent): SavedState {
  const { settings } = groupSaved.schema.parse(data);
  return { ...settings, description: readContent(db, seq, "description") ?? "" };
}

/** The group as it was before this event, unless the event made it. */
function stateBefore(db: Database, { seq, data }: NotedEvent): SavedState | undefined {
  const { id } = groupSaved.schema.parse(data);
  const [earlier] = eventsWhere(
    db,
    "type = :type AND data ->> 'id' = :id AND seq < :seq ORDER BY seq DESC LIMIT 1",
    { type: groupSaved.name, id, seq },
  );
  if (earlier) return stateOf(db, earlier);
  return id === SITE ? { ...SITE_SETTINGS, description: "" } : undefined;
}

/** Puts back the settings that the event changed, unless one of them has been changed again since. */
function restoreGroup(context: Context, { id }: { id: number }, event: NotedEvent): boolean {
  const { db } = context;
  const group = groupById(db, id);
  const saved = new Map(Object.entries(stateOf(db, event)));
  const now = new Map(Object.entries({ ...group, description: descriptionOf(db, group) }));
  const changed = Object.entries(stateBefore(db, event) ?? {}).filter(
    ([name, value]) => !isDeepStrictEqual(value, saved.get(name)),
  );
  requireRole(context, "owner", "undo a change to this group", group);
  // What it has come to say of itself in private must not go public with an undo.
  const goesPublic = changed.some(([name, value]) => name === "private" && !value);
  const mustBeSame = [
    ...changed.map(([name]) => name),
    ...(goesPublic ? ["name", "description"] : []),
  ];
  if (mustBeSame.some((name) => !isDeepStrictEqual(now.get(name), saved.get(name)))) return false;
  saveChanges(context, group, Object.fromEntries(changed));
  return true;
}

export const GROUP_REVERSAL: Reversal = {
  ...reversal(groupSaved, restoreGroup),
  // A group cannot be deleted, so its making stands.
  covers: (db, event) => stateBefore(db, event) !== undefined,
};
