import * as accounts from "./accounts/events.ts";
import * as erasure from "./core/erasure.ts";
import type { EventDefinition } from "./core/events.ts";
import { eventsExportedBy } from "./core/events.ts";
import * as undone from "./core/undone.ts";
import * as privacyEvents from "./gate/privacy-events.ts";
import * as grants from "./groups/grants.ts";
import * as groupSettings from "./groups/settings.ts";
import * as siteSettings from "./groups/site-settings.ts";
import * as wildcards from "./groups/wildcards.ts";
import * as links from "./links/events.ts";
import * as blocks from "./moderation/blocks.ts";
import * as cases from "./moderation/cases.ts";
import * as flagEvents from "./moderation/flag-events.ts";
import * as aliases from "./notes/aliases.ts";
import * as attachmentList from "./notes/attachments/attachment-list.ts";
import * as files from "./notes/attachments/files.ts";
import * as closedPages from "./notes/closed-pages.ts";
import * as noteContent from "./notes/content.ts";
import * as description from "./notes/description.ts";
import * as holds from "./notes/holds.ts";
import * as imported from "./notes/imported.ts";
import * as moveNote from "./notes/move-note.ts";
import * as movePages from "./notes/move-pages.ts";
import * as post from "./notes/post.ts";
import * as questions from "./notes/questions.ts";
import * as rescued from "./notes/rescued.ts";
import * as resolution from "./notes/resolution.ts";
import * as noteStatus from "./notes/status.ts";
import * as votes from "./notes/votes.ts";
import * as withheld from "./notes/withheld.ts";
import * as ceremony from "./reputation/ceremony.ts";
import * as meta from "./reputation/meta.ts";
import * as opinions from "./reputation/opinions.ts";
import * as reasons from "./reputation/reasons.ts";
import * as pointRules from "./reputation/rules.ts";
import * as stakes from "./reputation/stakes.ts";
import * as displayNames from "./sign-in/display-names.ts";
import * as emailChanges from "./sign-in/email-changes.ts";
import * as invitations from "./sign-in/invitations.ts";
import * as lessons from "./spam/lessons.ts";
import * as policyLists from "./spam/policies/lists.ts";
import * as policies from "./spam/policies/store.ts";
import * as feedback from "./writers/feedback.ts";
import * as importedFeedback from "./writers/imported-feedback.ts";
import * as outdated from "./writers/outdated.ts";
import * as pageFeedback from "./writers/page-feedback.ts";
import * as settling from "./writers/settling.ts";
import * as sitePages from "./writers/site-pages.ts";

/** The files that define events. A new event in one of them needs no line here. */
const FILES = [
  accounts,
  erasure,
  undone,
  privacyEvents,
  grants,
  groupSettings,
  wildcards,
  links,
  blocks,
  cases,
  flagEvents,
  aliases,
  attachmentList,
  files,
  noteContent,
  holds,
  imported,
  rescued,
  moveNote,
  movePages,
  post,
  noteStatus,
  votes,
  withheld,
  closedPages,
  description,
  questions,
  resolution,
  feedback,
  importedFeedback,
  outdated,
  pageFeedback,
  settling,
  sitePages,
  ceremony,
  meta,
  opinions,
  reasons,
  pointRules,
  stakes,
  emailChanges,
  displayNames,
  invitations,
  siteSettings,
  lessons,
  policyLists,
  policies,
];

/** Every type of event, by its name. */
export const EVENTS: ReadonlyMap<string, EventDefinition> = new Map(
  FILES.flatMap(eventsExportedBy).map((definition) => [definition.name, definition]),
);
