/** Hears how far a long job has come. `total` is left out while it is unknown. */
export type Progress = (step: string, done: number, total?: number) => void;

export const noProgress: Progress = () => {};
