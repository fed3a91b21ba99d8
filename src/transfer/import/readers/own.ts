import { Refusal } from "../../../refusal.ts";
import { EXPORT_FORMAT, type ExportedNote, exportedNote } from "../../export-format.ts";
import type { ImportRecord, Skipped } from "../record.ts";
import { jsonObjects } from "./json-objects.ts";

/** Reads what `export` writes. */
export async function* readOwnExport(path: string): AsyncGenerator<ImportRecord | Skipped> {
  for await (const { place, object, skipped } of jsonObjects(path)) {
    if (skipped) {
      yield skipped;
      continue;
    }
    const { format } = Object(object);
    if (format !== EXPORT_FORMAT && /^mirrornotes\/\d+$/.test(format)) {
      throw new Refusal(
        "newer_format",
        `${path} is an export in the format ${format}. Upgrade mirrornotes.`,
      );
    }
    const { data, error } = exportedNote.safeParse(object);
    if (data) yield recordOf(data, place);
    else
      yield {
        place,
        reason: "bad_fields",
        cause: `${error.issues[0]?.path.join(".")}: ${error.issues[0]?.message}`,
      };
  }
}

function recordOf(note: ExportedNote, place: string): ImportRecord {
  const {
    id,
    page,
    replyTo,
    author,
    status,
    reason,
    markup,
    up,
    down,
    earlier,
    origin,
    pinned,
    locked,
    aliases,
  } = note;
  const [text = "", ...later] = [...earlier.map((version) => version.text), note.text];
  const edits = earlier.map(({ replacedAt }, index) => ({
    at: Date.parse(replacedAt),
    text: later[index] ?? "",
  }));
  return {
    place,
    key: String(id),
    parent: replyTo === null ? null : String(replyTo),
    id,
    page,
    postedAt: Date.parse(note.postedAt),
    author,
    email: note.email ?? null,
    ip: note.address ?? null,
    text,
    markup,
    status,
    isSpam: false,
    up,
    down,
    origin,
    history: {
      reason,
      holds: note.holds,
      pinned,
      locked,
      isPrivate: note.private,
      edits,
      aliases,
    },
  };
}
