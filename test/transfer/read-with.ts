import { join } from "node:path";
import { scratch, writeFiles } from "../support/master.ts";

/** A reader's entries and notices for one file, or for the files of a folder by name. */
export async function readWith(reader, t, content) {
  const path = join(scratch(t), "in");
  const isFile = typeof content === "string" || Buffer.isBuffer(content);
  if (isFile) writeFiles(join(path, ".."), { in: content });
  else writeFiles(path, content);
  const notices = [];
  const entries = [];
  for await (const entry of reader(path, { onNotice: (notice) => notices.push(notice) }))
    entries.push(entry);
  return { entries, notices };
}
