import type { Operation } from "./operation.ts";

export const SETTINGS_OPERATIONS: Operation[] = [];
