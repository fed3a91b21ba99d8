import { ATTACHMENT_OPERATIONS } from "./attachments.ts";
import { BROWSER_OPERATIONS } from "./browsers.ts";
import { BULK_OPERATIONS } from "./bulk.ts";
import { DECISION_OPERATIONS } from "./decisions.ts";
import { DELIVERY_TEST_OPERATIONS } from "./delivery-tests.ts";
import { GROUP_OPERATIONS } from "./groups.ts";
import { INBOX_OPERATIONS } from "./inbox.ts";
import { LINK_OPERATIONS } from "./links.ts";
import { MAIL_OPERATIONS } from "./mail.ts";
import { mirrorsOperation } from "./mirrors.ts";
import { NOTE_OPERATIONS } from "./notes.ts";
import type { Operation } from "./operation.ts";
import { OVERVIEW_OPERATIONS } from "./overview.ts";
import { PAGE_OPERATIONS } from "./pages.ts";
import { PEOPLE_OPERATIONS } from "./people.ts";
import { POINT_OPERATIONS } from "./points.ts";
import { POLICY_OPERATIONS } from "./policies.ts";
import { REVIEW_OPERATIONS } from "./review.ts";
import { SETTINGS_OPERATIONS } from "./settings.ts";
import { statusOperation } from "./status.ts";
import { USER_OPERATIONS } from "./users.ts";
import { WRITING_OPERATIONS } from "./writing.ts";

export const OPERATIONS: Operation[] = [
  statusOperation,
  mirrorsOperation,
  ...WRITING_OPERATIONS,
  ...ATTACHMENT_OPERATIONS,
  ...NOTE_OPERATIONS,
  ...DECISION_OPERATIONS,
  ...INBOX_OPERATIONS,
  ...PAGE_OPERATIONS,
  ...REVIEW_OPERATIONS,
  ...BULK_OPERATIONS,
  ...OVERVIEW_OPERATIONS,
  ...USER_OPERATIONS,
  ...PEOPLE_OPERATIONS,
  ...SETTINGS_OPERATIONS,
  ...GROUP_OPERATIONS,
  ...LINK_OPERATIONS,
  ...MAIL_OPERATIONS,
  ...DELIVERY_TEST_OPERATIONS,
  ...POLICY_OPERATIONS,
  ...POINT_OPERATIONS,
  ...BROWSER_OPERATIONS,
];
