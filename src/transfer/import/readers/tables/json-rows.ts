import { Refusal } from "../../../../refusal.ts";
import { IMPORT_LIMITS, withinLimits } from "../../limits.ts";
import type { Skipped } from "../../record.ts";
import { jsonObjects } from "../json-objects.ts";
import { isObject, SourceFields } from "../source-fields.ts";
import type { PlacedRow, Wanted } from "./row.ts";

const LONGEST_WAY = 100;

interface Placed {
  /** The way to it from the outermost object, such as `.data.Comment[3]`. */
  way: string;
  object: Record<string, unknown>;
}

/** Each outermost object is a row, and so is each object in a list, however it is wrapped. */
export async function* jsonRows(path: string, wanted: Wanted): AsyncGenerator<PlacedRow> {
  for await (const outermost of jsonObjects(path, IMPORT_LIMITS.listValues)) {
    if (outermost.skipped) throw tooLarge(outermost.skipped);
    for (const { way, object } of rowsBelow({ way: "", object: outermost.object })) {
      const place = way ? `${outermost.place}, ${way}` : outermost.place;
      const row = withinLimits(place, () => SourceFields.ofObject(object));
      if ("reason" in row) yield row;
      else if (wanted(row)) yield { place, row };
    }
  }
}

function* rowsBelow(row: Placed): Generator<Placed> {
  yield row;
  yield* listedIn(row);
}

function* listedIn({ way, object }: Placed): Generator<Placed> {
  for (const [key, value] of Object.entries(object)) {
    if (typeof value !== "object") continue;
    const inner = `${way}.${key}`.slice(-LONGEST_WAY);
    if (isObject(value)) yield* listedIn({ way: inner, object: value });
    for (const [index, item] of Array.isArray(value) ? value.entries() : []) {
      if (isObject(item)) yield* rowsBelow({ way: `${inner}[${index}]`, object: item });
    }
  }
}

/** The object may be the whole export, so skipping it could lose every comment. */
function tooLarge({ place, cause }: Skipped): Refusal {
  return new Refusal(
    "invalid_import",
    `At ${place}, ${cause}. Give each entry a line of its own, with ` +
      "jq -c '.. | arrays | .[] | objects', and import that. Nothing was imported.",
  );
}
