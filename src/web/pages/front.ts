import type { App, Services } from "../app.ts";

export function frontRoutes(_app: App, _services: Services): void {}
