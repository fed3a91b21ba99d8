import { keptCounter } from "../../limits.ts";
import { keyOf } from "../loose/values.ts";
import type { SourceFields } from "../source-fields.ts";
import { rowsIn } from "../tables/rows.ts";
import type { LookUp, SideRow, SideTable, System } from "./system.ts";

/** What a comment needs from the rest of its input, in which it may come first. */
export interface Survey {
  lookUp: LookUp;
  /** The id of every comment. */
  keys: Set<string>;
  hasPages: boolean;
  hasSeveralSites: boolean;
  hasLeftOut: boolean;
}

export function isComment({ commentFields }: System, row: SourceFields): boolean {
  return commentFields.filter((name) => row.has(name)).length >= 2;
}

/** MongoDB's tools write an id in CSV as `ObjectId(…)`. */
export function idOf(value: string | undefined): string | undefined {
  return keyOf(value?.replace(/^ObjectId\("?(\w+)"?\)$/, "$1")) ?? undefined;
}

export async function survey(system: System, path: string): Promise<Survey> {
  const keys = new Set<string>();
  const sites = new Set<string>();
  const tables = Object.entries(system.sideTables ?? {}).map(([name, table]) => {
    return { ...table, name, rows: new Map<string | undefined, SideRow>() };
  });
  const tableOf = (row: SourceFields) =>
    tables.find(({ fields }) => fields.every((name) => row.has(name)));
  const rowsOf = (wanted: string) => tables.find(({ name }) => name === wanted)?.rows;
  const count = keptCounter("comments, people and pages");
  let hasLeftOut = false;
  const isWanted = (row: SourceFields): boolean => {
    if (isComment(system, row) || tableOf(row)) return true;
    hasLeftOut ||= system.leftOut?.fields.every((name) => row.has(name)) ?? false;
    return false;
  };

  for await (const entry of rowsIn(path, isWanted)) {
    if ("reason" in entry) continue;
    const { place, row } = entry;
    const table = isComment(system, row) ? undefined : tableOf(row);
    const id = idOf(row.take(...(table ?? system).id));
    const kept = table ? keptOf(table, row) : {};
    count(place, [id, ...Object.values(kept)]);
    if (id !== undefined && table) table.rows.set(id, kept);
    else if (id !== undefined) keys.add(id);
    const site = row.take(...(system.site ?? []));
    if (site !== undefined && sites.size < 2) sites.add(site);
  }
  return {
    lookUp: (table, id) => rowsOf(table)?.get(idOf(id)) ?? {},
    keys,
    hasPages: Boolean(rowsOf("pages")?.size),
    hasSeveralSites: sites.size > 1,
    hasLeftOut,
  };
}

function keptOf({ keep }: SideTable, row: SourceFields): SideRow {
  return Object.fromEntries(keep.map((name) => [name, row.take(name)]));
}
