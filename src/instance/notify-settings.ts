import { z } from "zod";
import { setting } from "./define-setting.ts";

export const NOTIFY_SETTINGS = {
  smtp_url: setting(
    z
      .url({ protocol: /^smtps?$/ })
      .or(z.literal(""))
      .default(""),
    {
      about:
        "The server that sends mail. Without one, each message is written to the folder mail/.",
      allowed: 'an smtp or smtps URL, such as "smtps://user:password@mail.example.org"',
      example: '"smtps://user:password@mail.example.org"',
    },
  ),
  mail_from: setting(
    z
      .string()
      .regex(/^$|^[^\r\n]+@[^\r\n]+$/)
      .default(""),
    {
      about: "The sender of that mail. Left empty, it is notes@ and the host in url.",
      allowed: 'an email address, such as "Docs <notes@example.org>"',
    },
  ),
  moderators_mail: setting(z.array(z.email()).default([]), {
    about: "The lists that hear of new flags on public notes, and get the weekly digest.",
    allowed: 'a list of email addresses, such as ["notes@lists.example.org"]',
    example: '["notes@lists.example.org"]',
  }),
  flag_mail_delay: setting(z.number().min(0).max(900).default(30), {
    about: "For how many seconds no new flag must have come before they are mailed together.",
    allowed: "a number of seconds from 0 to 900",
  }),
  webhooks: setting(
    z
      .array(z.strictObject({ url: z.url({ protocol: /^https?$/ }), secret: z.string().min(16) }))
      .default([]),
    {
      about: "Where to post news of public notes and their flags, signed with the secret.",
      allowed: "a list of { url, secret }, each secret of 16 characters or more",
      example: '[{ url = "https://chat.example.org/hooks/notes", secret = "a long random text" }]',
    },
  ),
};
