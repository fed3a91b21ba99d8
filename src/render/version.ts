/** Raise this when the same text would render differently. Every note is then rendered again. */
export const RENDERER_VERSION = 4;
