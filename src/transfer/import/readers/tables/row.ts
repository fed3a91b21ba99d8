import type { Skipped } from "../../record.ts";
import type { SourceFields } from "../source-fields.ts";

export type PlacedRow = { place: string; row: SourceFields } | Skipped;

/** Judges a row by the names of its fields alone, so that a whole table can be passed over. */
export type Wanted = (row: SourceFields) => boolean;
