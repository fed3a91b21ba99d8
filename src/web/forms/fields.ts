import { z } from "zod";
import { reasonSchema } from "../../moderation/flag-events.ts";
import { kindSchema } from "../../notes/note.ts";

const text = z.string().default("");

/** Every field of the readers' forms. `do` is the button that was pressed. */
export const formFieldsSchema = z.object({
  do: z
    .enum([
      "post",
      "preview",
      "reply",
      "up",
      "down",
      "flag",
      "send-flag",
      "yes",
      "no",
      "send-feedback",
    ])
    .default("post"),
  page: text,
  /** Where the reader came from: a whole URL, or a path on the site that sent the form. */
  return: text,
  /** That of the page around the form, where the page has several. */
  language: text,
  text,
  kind: kindSchema.default("tip"),
  quote: text,
  prefix: text,
  suffix: text,
  docsVersion: text,
  name: text,
  email: text,
  points: z.coerce.number().min(0).default(0),
  notify: z.coerce.boolean().default(false),
  reason: reasonSchema.or(z.literal("")).default(""),
  details: text,
  /** In the second step of feedback: the first step's answer, and why. */
  helpful: z.enum(["yes", "no"]).optional(),
  why: text,
  website: text,
  ticket: text,
  answer: text,
});

export type FormFields = z.infer<typeof formFieldsSchema>;
