import { z } from "zod";

const time = z.iso.datetime();

export const attachmentSchema = z.object({
  /** Both are paths in the bundle. Only a picture has a thumbnail, which has this width and height. */
  file: z.string(),
  thumbnail: z.string().nullable(),
  width: z.int().nullable(),
  height: z.int().nullable(),
  /** What a download is called. */
  name: z.string().nullable(),
  bytes: z.int(),
  alt: z.string(),
});

export const NOTE_KINDS = ["tip", "correction", "question"] as const;

/** A passage of the page, as the W3C's TextQuoteSelector has it. */
export const quoteSchema = z.object({
  exact: z.string(),
  prefix: z.string().optional(),
  suffix: z.string().optional(),
});

/** When a note led to a fix in the docs, and where that fix can be seen. */
export const resolvedSchema = z.object({ at: time, url: z.string().nullable() });

const publicNote = z.object({
  id: z.int(),
  replyTo: z.int().nullable(),
  author: z.string().nullable(),
  /** The account behind the note. Anyone can type any `author`. */
  handle: z.string().nullable(),
  postedAt: time.nullable(),
  editedAt: time.nullable(),
  /** The handle of whoever edited it last, if they have one. */
  editedBy: z.string().nullable(),
  version: z.int().nullable(),
  locked: z.boolean(),
  text: z.string().nullable(),
  html: z.string().nullable(),
  up: z.int(),
  down: z.int(),
  pinned: z.boolean(),
  faded: z.boolean(),
  /** Whether its author was in good standing as they wrote it. */
  trusted: z.boolean(),
  attachments: z.array(attachmentSchema),
  kind: z.enum(NOTE_KINDS).nullable(),
  quote: quoteSchema.nullable(),
  /** The version of the docs that its author was reading. */
  docsVersion: z.string().nullable(),
  /** Whether its passage has left the page. */
  outdated: z.boolean(),
  /** Whether one of the page's writers or moderators wrote it. */
  staff: z.boolean(),
  resolved: resolvedSchema.nullable(),
  /** For a question: the reply that answers it. */
  answeredBy: z.int().nullable(),
  removed: z.literal(true).optional(),
});

const pageGroup = z.object({
  name: z.string(),
  description: z.string(),
  html: z.string(),
  /** What a note there costs, in points. */
  price: z.number(),
  pinned: z.array(
    publicNote.pick({ id: true, author: true, handle: true, text: true, html: true, quote: true }),
  ),
});

/** A page's JSON file, and the API's answer for a page. The notes stand in display order. */
export const publicPage = z.object({
  format: z.int(),
  page: z.string(),
  /** Where the notes are kept now, if the page has moved. */
  movedTo: z.string().optional(),
  /** The groups that have something to say on this page. */
  groups: z.array(pageGroup).optional(),
  /** There if the page takes no more notes. */
  closed: z.literal(true).optional(),
  count: z.int(),
  notes: z.array(publicNote),
});

export type PublicNote = z.infer<typeof publicNote>;
export type Attachment = z.infer<typeof attachmentSchema>;
export type PublicPage = z.infer<typeof publicPage>;
export type PageGroup = z.infer<typeof pageGroup>;
