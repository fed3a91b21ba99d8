import type { App, Services } from "../app.ts";

export function accountRoutes(_app: App, _services: Services): void {}
