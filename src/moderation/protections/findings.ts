import { z } from "zod";
import type { Context } from "../../access/context.ts";
import type { Database } from "../../ledger/database.ts";
import { defineEvent } from "../../ledger/feature.ts";
import type { Policy } from "../policies/policy.ts";

/** Why a note is held, when a protection has held it. */
export const BY_PROTECTION = "protection";

export interface Finding {
  protection: string;
  /** `report` is what becomes of any verdict of a protection that is set to only report. */
  verdict: "hold" | "reject" | "report";
  reason: string;
}

/** Erasable: `findings`, since a reason may quote the note. */
export const noteScreened = defineEvent(
  "note.screened",
  z.object({
    id: z.int(),
    holds: z.boolean(),
    /** Whether it would be visible but for policies. */
    byPoliciesAlone: z.boolean(),
  }),
  (db, { id, holds, byPoliciesAlone }, { seq }) => {
    db.run("INSERT OR REPLACE INTO screenings VALUES (?, ?, ?)", id, seq, Number(byPoliciesAlone));
    if (holds) db.run("UPDATE notes SET held_for = ? WHERE id = ?", BY_PROTECTION, id);
  },
);

export function recordFindings(
  context: Context,
  id: number,
  findings: Finding[],
  isHeldAnyway: boolean,
): void {
  const holding = findings.filter(({ verdict }) => verdict !== "report");
  const holds = holding.length > 0;
  const byPoliciesAlone =
    holds && !isHeldAnyway && holding.every(({ protection }) => protection === "policies");
  context.append(
    noteScreened,
    { id, holds, byPoliciesAlone },
    { findings: JSON.stringify(findings) },
  );
}

/** What the protections last found in a note. */
export function findingsOf(db: Database, id: number): Finding[] {
  const json = db.value<string>(
    "SELECT value FROM screenings JOIN contents USING (seq) WHERE note = ? AND field = 'findings'",
    id,
  );
  return JSON.parse(json ?? "[]");
}

export function findingFor({ id, list, kind, value, do: verdict, reason }: Policy): Finding {
  const what =
    kind === "email" && !value.includes("*") ? "an email address" : `the ${kind} ${value}`;
  return {
    protection: "policies",
    verdict: verdict === "reject" ? verdict : "hold",
    reason: `policy ${id} in ${list}, for ${what}${reason && `: ${reason}`}`,
  };
}
