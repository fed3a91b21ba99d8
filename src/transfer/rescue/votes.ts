import type { Context } from "../../core/context.ts";
import type { Note } from "../../notes/note.ts";
import { votesVoided } from "../../notes/votes.ts";

type Totals = Pick<Note, "up" | "down">;

/**
 * Brings a note's totals to the mirror's. Nobody knows whose votes have gone since the backup, so the
 * newest are voided. Lowering only the total would let their voters take them off a second time.
 */
export function rescueVotes(context: Context, note: Note, wanted: Totals): void {
  const gained = { up: 0, down: 0 };
  const lost = { up: 0, down: 0 };
  const votes: number[] = [];
  for (const side of ["up", "down"] as const) {
    gained[side] = Math.max(0, wanted[side] - note[side]);
    if (wanted[side] >= note[side]) continue;
    const newest = context.db.column<number>(
      `SELECT id FROM votes
       WHERE id IN (SELECT seq FROM noted_events WHERE note = ?) AND direction = ? AND NOT voided
       ORDER BY id LIMIT -1 OFFSET ?`,
      note.id,
      side,
      wanted[side],
    );
    lost[side] = note[side] - wanted[side] - newest.length;
    for (const id of newest) votes.push(id);
  }
  if (votes.length + lost.up + lost.down > 0)
    context.append(votesVoided, { note: note.id, votes, totals: lost, voided: true });
  if (gained.up + gained.down > 0)
    context.append(votesVoided, { note: note.id, votes: [], totals: gained, voided: false });
}
