import { z } from "zod";
import { counted } from "../core/wording.ts";
import type { Instance } from "../instance/instance.ts";
import type { Config } from "../instance/settings.ts";
import { isoTime, MINUTE } from "../system/time.ts";
import { type Look, lastLook, mirrorStateSchema } from "./last-look.ts";
import { lookAt } from "./look.ts";
import { type Mirror, mirrorsOf } from "./mirror.ts";

export const mirrorStatusSchema = z.object({
  url: z.string(),
  state: mirrorStateSchema.nullable().describe("Null until it has been looked at."),
  lookedAt: z.string().nullable(),
  revision: z.int().nullable().describe("Of the last manifest of this master's that it served."),
  publishedAt: z.string().nullable(),
  revisionsBehind: z.int().nullable(),
  since: z.string().nullable().describe("Since when it has not been current."),
  overdue: z.boolean().describe("Whether that has lasted longer than mirror_grace_minutes."),
  problem: z.string().nullable(),
});
export type MirrorStatus = z.infer<typeof mirrorStatusSchema>;

export function isOverdue({ at, waitingSince }: Look, { mirror_grace_minutes }: Config): boolean {
  return waitingSince !== null && Math.max(0, at - waitingSince) >= mirror_grace_minutes * MINUTE;
}

export function mirrorStatus(config: Config, { url }: Mirror, look?: Look): MirrorStatus {
  const time = (at: number | null = null): string | null => (at === null ? null : isoTime(at));
  return {
    url,
    state: look?.state ?? null,
    lookedAt: time(look?.at),
    revision: look?.manifest?.revision ?? null,
    publishedAt: time(look?.manifest?.publishedAt),
    revisionsBehind: look?.revisionsBehind ?? null,
    since: time(look?.since),
    overdue: look !== undefined && isOverdue(look, config),
    problem: look?.problem ?? null,
  };
}

/** As they were last seen. */
export function mirrorStatuses({ ledger, config }: Instance): MirrorStatus[] {
  return mirrorsOf(config()).map((mirror) =>
    mirrorStatus(config(), mirror, lastLook(ledger.db, mirror)),
  );
}

/** Looks at all of them at once, so that a slow one holds up no other. */
export function lookAtMirrors(instance: Instance): Promise<MirrorStatus[]> {
  const config = instance.config();
  return Promise.all(
    mirrorsOf(config).map(async (mirror) =>
      mirrorStatus(config, mirror, await lookAt(instance, mirror, { takesTurn: true })),
    ),
  );
}

export function describeMirror(status: MirrorStatus): string {
  const { url, state, revision, revisionsBehind, since, problem } = status;
  if (state === null) return `${url} has not been looked at. Run: mirrornotes mirrors`;
  if (state === "current") return `${url} is current, at revision ${revision}.`;
  const amount = revisionsBehind ? ` by ${counted(revisionsBehind, "revision")}` : "";
  return `${url} is ${state}${amount}, since ${since}.${problem ? ` ${problem}` : ""}`;
}
