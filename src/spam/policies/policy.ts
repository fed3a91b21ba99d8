import { z } from "zod";
import { bitsOf, isIp, isRange, networkOf } from "../../accounts/ip.ts";
import { LIMITS } from "../../limits.ts";
import type { Finding } from "../../moderation/findings.ts";
import { Refusal } from "../../refusal.ts";
import { plainHost } from "../../search/hosts.ts";
import { isWord, tokensOf } from "../../search/tokens.ts";
import { sha256 } from "../../system/digest.ts";

export const kindSchema = z.enum(["word", "domain", "address", "email", "account"]);
export const verdictSchema = z.enum(["hold", "reject", "allow"]);

export const ruleSchema = z.object({
  kind: kindSchema,
  /** As `plainValue` gives it. */
  value: z.string().max(300),
  do: verdictSchema,
  reason: z.string().max(LIMITS.reasonLength),
  expiresAt: z.int().min(0).max(8e15).nullable(),
});

export type Rule = z.infer<typeof ruleSchema>;

export interface Policy extends Rule {
  id: number;
  list: string;
}

const HASHED_EMAIL = /^sha256:[\da-f]{64}$/;
const EMAIL_PATTERN = /^(\*?[^\s@*]{0,64}|[^\s@*]{1,64}\*)@([^\s@]+)$/;
/** An IPv4 /8, and an IPv6 /16. Anything wider is surely a slip. */
const FEWEST_BITS = { ipv4: 8, ipv6: 16 };

export function hashedEmail(email: string): string {
  return `sha256:${sha256(email.toLowerCase())}`;
}

function refuse(value: string, expected: string): never {
  throw new Refusal("invalid_policy", `${JSON.stringify(value.slice(0, 80))} is not ${expected}.`);
}

const PLAIN_VALUES: Record<Rule["kind"], (value: string) => string> = {
  word(value) {
    const tokens = tokensOf(value);
    if (tokens.some(isWord) && tokens.length <= LIMITS.policyWords && value.length <= 200)
      return value.replace(/\s+/g, " ");
    return refuse(value, `a word, or a phrase of at most ${LIMITS.policyWords} words and marks`);
  },
  domain(value) {
    const host = plainHost((URL.parse(value)?.hostname || value).replace(/^\*?\./, ""));
    return /^[\w-]+(\.[\w-]+)*$/.test(host)
      ? host
      : refuse(value, "a domain, such as spam.example");
  },
  address(value) {
    if (isIp(value)) return networkOf(value);
    const [family, bits = ""] = isRange(value) ? bitsOf(value).split(" ") : [];
    if (bits.length >= (family === "ipv4" ? FEWEST_BITS.ipv4 : FEWEST_BITS.ipv6)) return value;
    return refuse(
      value,
      "an IP address, or a range such as 192.0.2.0/24 that is no wider than a /8 (IPv6: /16)",
    );
  },
  email(given) {
    const value = given.toLowerCase();
    if (HASHED_EMAIL.test(value)) return value;
    const [, name, host = ""] = value.match(EMAIL_PATTERN) ?? [];
    const domain = host === "*" ? host : plainHost(host.replace(/^\*\./, ""));
    const pattern = `${name || "*"}@${domain}`;
    if (name === undefined || !/^(\*|[\w.-]+)$/.test(domain) || pattern === "*@*") {
      refuse(
        given,
        "an email address, or a pattern such as *@spam.example, sales*@spam.example or sales@*",
      );
    }
    return pattern.includes("*") ? pattern : hashedEmail(value);
  },
  account: (value) => (/^\d+$/.test(value) ? value : refuse(value, "an account")),
};

/** The one spelling in which a value is kept. A whole email address is kept only as its hash. */
export function plainValue(kind: Rule["kind"], value: string): string {
  return PLAIN_VALUES[kind](value.trim());
}

/** What the policy is filed under. A note is checked by looking up each key that it could match. */
export function keyOfRule({ kind, value }: Pick<Rule, "kind" | "value">): string {
  if (kind === "word") return `word ${tokensOf(value).join(" ")}`;
  return `${kind} ${kind === "address" ? bitsOf(value) : value}`;
}

export function isInForce({ expiresAt }: Rule, now: number): boolean {
  return expiresAt === null || expiresAt > now;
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
