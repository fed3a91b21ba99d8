import { z } from "zod";
import { count, setting } from "./define-setting.ts";

function protection(about: string) {
  return setting(z.enum(["on", "report", "off"]).default("on"), {
    section: "spam",
    inBrowser: true,
    about: `${about} With "report", it only says so to the moderators.`,
    allowed: '"on", "report" or "off"',
  });
}

export const MODERATION_SETTINGS = {
  flags_to_hide: count(0, 3, {
    section: "moderation",
    inBrowser: true,
    about:
      "How many independent flags hide a note until a moderator has looked at it. With 0, none do.",
  }),
  protect_policies: protection("Whether policies hold and reject notes."),
  protect_links: protection("Whether a note with too many links is held."),
  max_links: count(0, 5, {
    section: "spam",
    inBrowser: true,
    about: "The most links that a note may have without being held.",
  }),
  protect_repeats: protection("Whether a note that repeats others, or spam, is held."),
  max_copies: count(1, 2, {
    section: "spam",
    inBrowser: true,
    about: "How many notes may have the same words before the next is held.",
  }),
  protect_bursts: protection(
    "Whether anonymous notes that come in a burst from one IP address are held.",
  ),
  burst_notes: count(1, 10, {
    section: "spam",
    inBrowser: true,
    about: "How many notes within the time of a burst are not yet one.",
  }),
  burst_minutes: count(1, 10, {
    section: "spam",
    inBrowser: true,
    about: "The minutes over which a burst is counted.",
  }),
  protect_filter: protection("Whether the learning filter holds notes."),
  notes_per_hour: count(0, 60, {
    section: "limits",
    inBrowser: true,
    about: "The most notes and edits from one account or anonymous IP address. With 0, any number.",
  }),
  votes_per_hour: count(0, 600, {
    section: "limits",
    inBrowser: true,
    about: "The most votes from one account or anonymous IP address. With 0, any number.",
  }),
  flags_per_hour: count(0, 60, {
    section: "limits",
    inBrowser: true,
    about: "The most flags from one account or anonymous IP address. With 0, any number.",
  }),
  uploads_per_hour: count(0, 60, {
    section: "limits",
    inBrowser: true,
    about: "The most uploads from one account. With 0, any number.",
  }),
  list_interval: count(1, 900, {
    section: "spam",
    inBrowser: true,
    about: "How often each subscribed policy list is fetched, in seconds.",
  }),
  list_hide_limit: count(0, 10, {
    section: "spam",
    inBrowser: true,
    about:
      "An update of a subscribed list that would hide more notes than this waits for a moderator.",
  }),
  prune_after_days: count(0, 365, {
    section: "moderation",
    inBrowser: true,
    about: "How many days old a note must be before pruning removes it.",
  }),
  prune_below: setting(z.int().default(-5), {
    section: "moderation",
    inBrowser: true,
    about: "The score, up votes less down votes, below which pruning removes an old note.",
    allowed: "a whole number",
  }),
  keep_addresses_days: setting(z.number().min(0).default(30), {
    section: "moderation",
    inBrowser: true,
    about:
      "For how many days the IP addresses of readers are kept, other than as evidence against a spammer.",
    allowed: "a number of days from 0",
  }),
};
