import { accountNamed, emailOf } from "../accounts/account.ts";
import type { Reading } from "../core/context.ts";
import { readContent } from "../ledger/chain.ts";
import { flagsWhere } from "../moderation/flags.ts";
import { attachmentsOf } from "../notes/attachments/attachment-list.ts";
import { ipOf } from "../notes/authorship.ts";
import { ownLinks } from "../notes/link-lists.ts";
import { notesWhere } from "../notes/note.ts";
import { listSignIns, ownAccount } from "../sign-in/tokens.ts";
import { isoTime } from "../system/time.ts";

/** All that the master holds about an account, for its owner to keep. */
export function dataOfAccount(reading: Reading, handle: string): object {
  const { db } = reading;
  const id = ownAccount(reading, handle, "download an account's data");
  const person = `account:${id}`;
  const { createdAt, ...account } = accountNamed(db, handle);
  const withTime = ({ at, ...row }: { at: number }): object => ({ ...row, at: isoTime(at) });

  const notes = [...notesWhere(db, "account = :id AND NOT erased ORDER BY id", { id })].map(
    (note) => ({
      id: note.id,
      page: note.page,
      replyTo: note.replyTo,
      status: note.status,
      up: note.up,
      down: note.down,
      name: readContent(db, note.postedSeq, "name") ?? null,
      email: readContent(db, note.postedSeq, "email") ?? null,
      address: ipOf(db, note),
      attachments: attachmentsOf(db, note.id),
      versions: db
        .all<{ at: number }>(
          `SELECT version, at, value AS text
         FROM note_versions JOIN contents ON seq = text_seq AND field = 'text'
         WHERE note = ? ORDER BY version`,
          note.id,
        )
        .map(withTime),
    }),
  );

  return {
    account: { ...account, email: emailOf(db, id) ?? null, createdAt: isoTime(createdAt) },
    roles: db.all(
      'SELECT name AS "group", role FROM roles JOIN groups ON groups.id = group_id WHERE account = ?',
      id,
    ),
    links: ownLinks({ db, caller: { account: id } }),
    signIns: listSignIns(reading, handle).signIns,
    notes,
    votes: db
      .all<{ at: number }>(
        "SELECT note, direction, cast_at AS at FROM votes WHERE voter = ? ORDER BY id",
        person,
      )
      .map(withTime),
    opinions: db
      .all<{ at: number }>(
        `SELECT target, kind, points, at, value AS reason
         FROM opinions JOIN stakes USING (id) LEFT JOIN contents ON seq = id AND field = 'details'
         WHERE giver = ? ORDER BY id`,
        id,
      )
      .map(withTime),
    flags: flagsWhere(reading, "flagger = :person", { person }),
  };
}
