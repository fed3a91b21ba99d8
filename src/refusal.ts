/** Every way in which mirrornotes says no. The codes are part of the API: add, never rename. */
export type RefusalCode =
  | "usage"
  | "invalid_request"
  | "invalid_page"
  | "invalid_text"
  | "empty_text"
  | "text_too_long"
  | "invalid_name"
  | "invalid_email"
  | "invalid_handle"
  | "invalid_reply"
  | "invalid_quote"
  | "ask_elsewhere"
  | "page_closed"
  | "feedback_off"
  | "reply_too_deep"
  | "secret_used"
  | "reason_needed"
  | "details_needed"
  | "already_flagged"
  | "human_check_needed"
  | "human_check_failed"
  | "human_check_expired"
  | "origin_not_registered"
  | "invalid_config"
  | "invalid_template"
  | "invalid_import"
  | "invalid_bundle"
  | "invalid_token"
  | "request_too_large"
  | "unsupported_type"
  | "invalid_wildcard"
  | "not_enough_points"
  | "points_off"
  | "invalid_file"
  | "invalid_policy"
  | "invalid_list"
  | "note_refused"
  | "rate_limited"
  | "handle_taken"
  | "handle_refused"
  | "name_refused"
  | "sign_in_needed"
  | "sign_in_failed"
  | "link_expired"
  | "form_expired"
  | "too_many"
  | "forbidden"
  | "not_found"
  | "note_not_found"
  | "conflict"
  | "edit_conflict"
  | "note_locked"
  | "edit_window_closed"
  | "no_instance"
  | "newer_format"
  | "damaged"
  | "git_failed"
  | "master_failed"
  | "delivery_failed"
  | "disk_full"
  | "command_failed"
  | "node_too_old"
  | "native_part_missing"
  | "internal"
  | "busy";

/** An expected failure. Its message names the cause and, where there is one, the remedy. */
export class Refusal extends Error {
  readonly code: RefusalCode;
  /** The values in the message, for those who word it in another language. */
  readonly details: Record<string, string | number> | undefined;

  constructor(code: RefusalCode, message: string, details?: Record<string, string | number>) {
    super(message);
    this.name = "Refusal";
    this.code = code;
    this.details = details;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` that Node, SQLite and Refusal all put on their errors. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

export function diskFull(who: string): Refusal {
  return new Refusal(
    "disk_full",
    `${who} could not write: the disk is full, or failing. Nothing was lost. Free some space, and try again.`,
  );
}

export function isCorruption(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? "");
}

/** The faults of the machine that have a known remedy. */
export function machineFault(error: unknown): Refusal | undefined {
  const code = codeOf(error) ?? "";
  if (/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|SQLITE_IOERR_(WRITE|FSYNC|SHMSIZE))$/.test(code))
    return diskFull("mirrornotes");
  // sharp gives this error no code. Its binary is an optional package, which suits every Node.
  if (messageOf(error).startsWith('Could not load the "sharp" module')) {
    return new Refusal(
      "native_part_missing",
      "Pictures need sharp's native part, which is missing or does not suit this machine: install mirrornotes again here, adding --include=optional to npm's command, and restart serve.",
    );
  }
  if (!isCorruption(error)) return undefined;
  return new Refusal(
    "damaged",
    `The database ledger.db is damaged (${messageOf(error)}). Put a backup in its place with: mirrornotes restore FILE`,
  );
}
