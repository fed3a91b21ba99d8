import type { FastifyReply } from "fastify";
import { hasZodFastifySchemaValidationErrors } from "fastify-type-provider-zod";
import { z } from "zod";
import { LIMITS } from "../limits.ts";
import { codeOf, machineFault, messageOf, Refusal, type RefusalCode } from "../refusal.ts";

const STATUS: Record<RefusalCode, number> = {
  usage: 400,
  invalid_request: 400,
  invalid_page: 400,
  invalid_text: 400,
  empty_text: 400,
  text_too_long: 400,
  invalid_name: 400,
  invalid_email: 400,
  invalid_handle: 400,
  invalid_reply: 400,
  invalid_quote: 400,
  ask_elsewhere: 409,
  page_closed: 403,
  feedback_off: 409,
  reply_too_deep: 400,
  invalid_import: 400,
  reason_needed: 400,
  details_needed: 400,
  invalid_wildcard: 400,
  sign_in_failed: 400,
  invalid_token: 401,
  sign_in_needed: 401,
  form_expired: 403,
  human_check_needed: 403,
  human_check_failed: 403,
  human_check_expired: 403,
  origin_not_registered: 403,
  forbidden: 403,
  edit_window_closed: 403,
  note_locked: 403,
  not_found: 404,
  note_not_found: 404,
  conflict: 409,
  edit_conflict: 409,
  secret_used: 409,
  already_flagged: 409,
  handle_taken: 409,
  link_expired: 410,
  too_many: 429,
  not_enough_points: 402,
  points_off: 409,
  invalid_file: 400,
  rate_limited: 429,
  invalid_policy: 400,
  invalid_list: 502,
  delivery_failed: 502,
  note_refused: 403,
  handle_refused: 403,
  name_refused: 403,
  request_too_large: 413,
  unsupported_type: 415,
  invalid_config: 500,
  invalid_template: 500,
  invalid_bundle: 500,
  no_instance: 500,
  newer_format: 500,
  damaged: 500,
  git_failed: 500,
  master_failed: 500,
  command_failed: 500,
  node_too_old: 500,
  native_part_missing: 500,
  internal: 500,
  busy: 503,
  disk_full: 507,
};

export const errorSchema = z.object({
  error: z.object({
    code: z.string(),
    message: z.string(),
    details: z.record(z.string(), z.string().or(z.number())).optional(),
  }),
});

export function statusOf({ code }: Refusal): number {
  return STATUS[code];
}

/** Gives the reply the status of a refusal, and where waiting helps, how long for. */
export function withStatus(reply: FastifyReply, refusal: Refusal): FastifyReply {
  if (refusal.code === "rate_limited") reply.header("retry-after", refusal.details?.seconds);
  return reply.code(statusOf(refusal));
}

/** What a client is told of any error. A fault of the master goes to its log, paths and all. */
export function refusalFor(error: unknown, warn: (message: string) => void): Refusal {
  const refusal = error instanceof Refusal ? error : (machineFault(error) ?? requestFault(error));
  if (refusal && statusOf(refusal) !== 500) return refusal;
  warn(error instanceof Error && !refusal ? String(error.stack) : messageOf(refusal ?? error));
  return new Refusal("internal", "The master has a fault, which its log names. Try again later.");
}

function requestFault(error: unknown): Refusal | undefined {
  if (hasZodFastifySchemaValidationErrors(error)) {
    const faults = error.validation.map(
      ({ instancePath, message }) => `${instancePath.slice(1) || "the request"}: ${message}`,
    );
    return new Refusal("invalid_request", `${faults.join("; ")}.`);
  }
  if (codeOf(error) === "FST_ERR_CTP_BODY_TOO_LARGE") {
    return new Refusal(
      "request_too_large",
      `A request is at most ${LIMITS.requestBytes / 2 ** 20} MiB, and an upload ${LIMITS.fileBytes / 2 ** 20} MiB.`,
    );
  }
  if (codeOf(error) === "FST_ERR_CTP_INVALID_MEDIA_TYPE") {
    return new Refusal(
      "unsupported_type",
      "That Content-Type is not taken here. The API takes application/json.",
    );
  }
  const isClientFault =
    error instanceof Error && "statusCode" in error && Number(error.statusCode) < 500;
  return isClientFault ? new Refusal("invalid_request", `${error.message}.`) : undefined;
}
