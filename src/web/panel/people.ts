import type { PanelPage } from "./panel.ts";

export const PEOPLE_PAGES: Record<string, PanelPage> = {};
