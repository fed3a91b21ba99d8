import { LIMITS } from "../limits.ts";
import { Refusal } from "../refusal.ts";

const EMAIL = /^[^\s@<>,;"\p{C}]+@[^\s@<>,;".\p{C}]+(\.[^\s@<>,;".\p{C}]+)+$/u;

export function isEmail(text: string): boolean {
  return text.length <= LIMITS.emailLength && EMAIL.test(text);
}

/** An optional email address, trimmed. Blank means none. */
export function checkEmail(given: string | null | undefined): string | undefined {
  const email = given?.trim();
  if (!email) return undefined;
  if (email.length > LIMITS.emailLength) {
    throw new Refusal(
      "invalid_email",
      `An email address is at most ${LIMITS.emailLength} characters long.`,
    );
  }
  if (!isEmail(email)) {
    throw new Refusal(
      "invalid_email",
      "That is not an email address. Write it like name@example.org, or leave it out.",
    );
  }
  return email;
}
