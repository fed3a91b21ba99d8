import { LIMITS } from "../limits.ts";
import { Refusal } from "../refusal.ts";

const EMAIL = /^[^\s@<>,;"\p{C}]+@[^\s@<>,;".\p{C}]+(\.[^\s@<>,;".\p{C}]+)+$/u;

/** An optional email address, trimmed. Blank means none. */
export function checkEmail(given: string | null | undefined): string | undefined {
  const email = given?.trim();
  if (!email) return undefined;
  if (email.length > LIMITS.emailLength || !EMAIL.test(email)) {
    throw new Refusal(
      "invalid_email",
      "That is not an email address. Write it like name@example.org, or leave it out.",
    );
  }
  return email;
}
