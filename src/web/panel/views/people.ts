export type PeopleViews = Record<never, never>;

export type PeoplePartials = Record<never, never>;
