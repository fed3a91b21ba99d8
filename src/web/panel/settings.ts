import type { App, Services } from "../app.ts";
import type { PanelPage } from "./panel.ts";

export function settingsRoutes(_app: App, _services: Services): void {}

export const SETTINGS_PAGES: Record<string, PanelPage> = {};
