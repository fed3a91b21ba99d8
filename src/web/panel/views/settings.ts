export type SettingsViews = Record<never, never>;

export type SettingsPartials = Record<never, never>;
