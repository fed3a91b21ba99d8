import { GROUP_OPERATIONS } from "./groups.ts";
import { LINK_OPERATIONS } from "./links.ts";
import { NOTE_OPERATIONS } from "./notes.ts";
import type { Operation } from "./operation.ts";
import { USER_OPERATIONS } from "./users.ts";

export const OPERATIONS: Operation[] = [
  ...NOTE_OPERATIONS,
  ...USER_OPERATIONS,
  ...GROUP_OPERATIONS,
  ...LINK_OPERATIONS,
];
