import { z } from "zod";
import { SERVED_BUNDLE_PATH, SITE_PATH } from "../bundle/paths.ts";
import { type ScanReport, scanReportSchema } from "../bundle/scan.ts";
import { Refusal } from "../refusal.ts";
import { httpRequest, networkFault, type OutgoingRequest } from "../system/http.ts";
import { MINUTE } from "../system/time.ts";
import type { ScanReceiver } from "./scan.ts";

const PATIENCE = 2 * MINUTE;

const refusalSchema = z.object({ error: z.object({ message: z.string() }) });

/** A master that is reached over HTTP, as from a CI job. `base` gives the path of its site. */
export function remoteMaster(
  url: string,
  token: string,
  { preview = false },
): ScanReceiver<ScanReport> & { base(): Promise<string> } {
  const master = url.replace(/\/+$/, "");

  async function ask<Answer>(
    path: string,
    schema: z.ZodType<Answer>,
    request: OutgoingRequest = {},
  ): Promise<Answer> {
    // A redirect would take the token somewhere that nobody has named.
    const options = {
      ...request,
      redirect: "manual",
      signal: AbortSignal.timeout(PATIENCE),
    } as const;
    const response = await httpRequest(master + path, options).catch((error) => {
      throw new Refusal(
        "master_failed",
        `The master at ${master} cannot be reached: ${networkFault(error)}.`,
      );
    });
    const body: unknown = await response.json().catch(() => undefined);
    const answer = response.ok ? schema.safeParse(body).data : undefined;
    if (answer !== undefined) return answer;
    const remedy =
      response.status === 413
        ? "A proxy in front of it must let larger requests through."
        : "Is that the URL of a mirrornotes master?";
    const cause = refusalSchema.safeParse(body).data?.error.message ?? remedy;
    throw new Refusal("master_failed", `${master} answered ${response.status}. ${cause}`);
  }

  const posting = (body: object): OutgoingRequest => ({
    method: "POST",
    headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
    body: JSON.stringify(body),
  });

  return {
    base: async () =>
      (await ask(SERVED_BUNDLE_PATH + SITE_PATH, z.object({ base: z.string() }))).base,
    record: (scan) => ask(`/api/v1/scans?dryRun=${preview}`, scanReportSchema, posting(scan)),
    // A preview needs the texts too. They change nothing, and the next scan drops those that it does not use.
    upload: (texts) => ask("/api/v1/scans/texts", z.object({}), posting({ texts })),
  };
}
