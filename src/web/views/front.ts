export type FrontViews = Record<never, never>;
export type FrontPartials = Record<never, never>;
