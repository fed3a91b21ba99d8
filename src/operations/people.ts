import type { Operation } from "./operation.ts";

export const PEOPLE_OPERATIONS: Operation[] = [];
