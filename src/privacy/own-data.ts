import { z } from "zod";
import { accountKindSchema, accountNamed, displayNameOf, emailOf } from "../accounts/account.ts";
import { quoteSchema, resolvedSchema } from "../bundle/page.ts";
import type { Reading } from "../core/context.ts";
import { sentimentSchema } from "../core/context.ts";
import { ROLES } from "../core/roles.ts";
import { readContent } from "../ledger/chain.ts";
import { linkViewSchema } from "../links/views.ts";
import { flagSchema, flagsWhere } from "../moderation/flags.ts";
import { noteDetailsSchema } from "../moderation/note-details.ts";
import { attachmentsOf } from "../notes/attachments/attachment-list.ts";
import { ipOf } from "../notes/authorship.ts";
import { sourceOf } from "../notes/description.ts";
import { ownLinks } from "../notes/link-lists.ts";
import { kindSchema, notesWhere } from "../notes/note.ts";
import { resolutionOf } from "../notes/resolution.ts";
import { directionSchema } from "../notes/votes.ts";
import { unconfirmedEmailOf } from "../sign-in/email-changes.ts";
import { listSignIns, ownAccount, signInSchema } from "../sign-in/tokens.ts";
import { isoTime } from "../system/time.ts";

const versionSchema = z.object({ version: z.int(), at: z.string(), text: z.string() });
const voteSchema = z.object({ note: z.int(), direction: directionSchema, at: z.string() });
const opinionSchema = z.object({
  target: z.string(),
  kind: sentimentSchema,
  points: z.number(),
  at: z.string(),
  reason: z.string().nullable(),
});
const feedbackSchema = z.object({
  page: z.string(),
  helpful: z.boolean(),
  reason: z.string().nullable(),
  text: z.string().nullable(),
  at: z.string(),
});

export const ownDataSchema = z.object({
  account: z.object({
    id: z.int(),
    handle: z.string(),
    kind: accountKindSchema,
    name: z.string().nullable(),
    email: z.string().nullable(),
    unconfirmedEmail: z.string().nullable(),
    createdAt: z.string(),
  }),
  roles: z.array(z.object({ group: z.string(), role: z.enum(ROLES) })),
  links: z.array(linkViewSchema),
  signIns: z.array(signInSchema),
  notes: z.array(
    noteDetailsSchema
      .pick({
        id: true,
        page: true,
        replyTo: true,
        status: true,
        up: true,
        down: true,
        email: true,
        address: true,
        attachments: true,
      })
      .extend({
        name: z.string().nullable(),
        kind: kindSchema,
        quote: quoteSchema.nullable(),
        docsVersion: z.string().nullable(),
        resolved: resolvedSchema.nullable(),
        versions: z.array(versionSchema),
      }),
  ),
  votes: z.array(voteSchema),
  opinions: z.array(opinionSchema),
  flags: z.array(flagSchema),
  feedback: z.array(feedbackSchema),
});
type OwnData = z.infer<typeof ownDataSchema>;

/** A row as the database has it, with its time in milliseconds. */
type Stored<Schema> = Omit<z.infer<Schema>, "at"> & { at: number };

function withTime<Row extends { at: number }>({
  at,
  ...row
}: Row): Omit<Row, "at"> & { at: string } {
  return { ...row, at: isoTime(at) };
}

/** All that the master holds about an account, for its owner to keep. */
export function dataOfAccount(reading: Reading, handle: string): OwnData {
  const { db } = reading;
  const id = ownAccount(reading, handle, "download an account's data");
  const person = `account:${id}`;
  const { createdAt, ...account } = accountNamed(db, handle);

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
      kind: note.kind,
      ...sourceOf(db, note),
      resolved: resolutionOf(note),
      versions: db
        .all<Stored<typeof versionSchema>>(
          `SELECT version, at, value AS text
         FROM note_versions JOIN contents ON seq = text_seq AND field = 'text'
         WHERE note = ? ORDER BY version`,
          note.id,
        )
        .map(withTime),
    }),
  );

  return {
    account: {
      ...account,
      name: displayNameOf(db, id) ?? null,
      email: emailOf(db, id) ?? null,
      unconfirmedEmail: unconfirmedEmailOf(reading, id) ?? null,
      createdAt: isoTime(createdAt),
    },
    roles: db.all(
      'SELECT name AS "group", role FROM roles JOIN groups ON groups.id = group_id WHERE account = ?',
      id,
    ),
    links: ownLinks({ db, caller: { account: id } }),
    signIns: listSignIns(reading, handle).signIns,
    notes,
    votes: db
      .all<Stored<typeof voteSchema>>(
        "SELECT note, direction, cast_at AS at FROM votes WHERE voter = ? ORDER BY id",
        person,
      )
      .map(withTime),
    opinions: db
      .all<Stored<typeof opinionSchema>>(
        `SELECT target, kind, points, at, value AS reason
         FROM opinions JOIN stakes USING (id) LEFT JOIN contents ON seq = id AND field = 'details'
         WHERE giver = ? ORDER BY id`,
        id,
      )
      .map(withTime),
    flags: flagsWhere(reading, "flagger = :person", { person }),
    feedback: db
      .all<Omit<Stored<typeof feedbackSchema>, "helpful"> & { helpful: 0 | 1 }>(
        `SELECT page, helpful, reason, value AS text, at
         FROM feedback LEFT JOIN contents ON seq = id AND field = 'details'
         WHERE voter = ? ORDER BY id`,
        person,
      )
      .map((row) => withTime({ ...row, helpful: row.helpful === 1 })),
  };
}
