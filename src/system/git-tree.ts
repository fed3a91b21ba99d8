const OBJECT_ID_BYTES = 20;

export interface TreeEntry {
  mode: string;
  /** In Latin-1, so that every byte of it survives. */
  name: string;
  id: string;
}

export const FOLDER_MODE = "40000";

/** A tree object is a run of entries: a mode, a space, a name, a zero byte and an id. */
export function parseTree(tree: Buffer): TreeEntry[] {
  const entries: TreeEntry[] = [];
  for (let start = 0; start < tree.length; ) {
    const nameEnd = tree.indexOf(0, start);
    if (nameEnd === -1) break;
    const [mode = "", name = ""] = tree.toString("latin1", start, nameEnd).split(/ (.*)/s);
    start = nameEnd + 1 + OBJECT_ID_BYTES;
    entries.push({ mode, name, id: tree.toString("hex", nameEnd + 1, start) });
  }
  return entries;
}

/** Keeps the entries in the order given. */
export function formatTree(entries: TreeEntry[]): Buffer {
  return Buffer.concat(
    entries.flatMap(({ mode, name, id }) => [
      Buffer.from(`${mode} ${name}\0`, "latin1"),
      Buffer.from(id, "hex"),
    ]),
  );
}

/** Git's order, in which a folder's name ends in a slash. */
export function inTreeOrder(entries: TreeEntry[]): TreeEntry[] {
  const keyOf = ({ mode, name }: TreeEntry): string => (mode === FOLDER_MODE ? `${name}/` : name);
  return entries.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}
