/** What a command has told the gate that it means to do. The methods of `Gate` describe each part. */
export interface Intent {
  names: ((note: { id: number; page: string }) => boolean)[];
  approvedNotes: Set<number>;
  placedNotes: Set<number>;
  /** For each link, the revision at which the caller read it. */
  approvedLinks: Map<number, number | undefined>;
  /** The action that is being undone. */
  takenBack?: number;
}

export function noIntent(): Intent {
  return { names: [], approvedNotes: new Set(), placedNotes: new Set(), approvedLinks: new Map() };
}
