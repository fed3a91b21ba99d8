import { randomInt } from "node:crypto";
import { createChallenge, extractParams, verifySolution } from "altcha-lib/v1";
import { z } from "zod";
import type { Proof } from "../core/context.ts";
import type { Instance } from "../instance/instance.ts";
import { sha256 } from "../system/digest.ts";
import { MINUTE } from "../system/time.ts";
import { challengeSchema } from "./proofs.ts";

// Both kinds of check are an ALTCHA challenge: a signed hash of a salt and a secret number. A script
// finds the number by trying. A reader without scripts is asked for it in a question.

const LARGEST_NUMBER = 50_000;
const WORK_LIFE = 10 * MINUTE;
/** A reader may write a whole note on the page that asks the question. */
const QUESTION_LIFE = 120 * MINUTE;

const solutionSchema = challengeSchema.extend({ algorithm: z.literal("SHA-256"), number: z.int() });

export interface Question {
  a: number;
  b: number;
  /** Comes back with the answer. */
  ticket: string;
}

const keyOf = ({ keys }: Instance): string => keys.keyedHash("human check", "");

function challengeFor(instance: Instance, number: number, life: number) {
  const params = { until: String(instance.clock() + life) };
  return createChallenge({ hmacKey: keyOf(instance), maxnumber: LARGEST_NUMBER, number, params });
}

export function newWork(instance: Instance): Promise<z.infer<typeof challengeSchema>> {
  return challengeFor(instance, randomInt(LARGEST_NUMBER), WORK_LIFE);
}

export async function newQuestion(instance: Instance): Promise<Question> {
  const [a, b] = [randomInt(1, 10), randomInt(1, 10)];
  const { signature, salt } = await challengeFor(instance, a + b, QUESTION_LIFE);
  return { a, b, ticket: `${signature}.${salt}` };
}

/** `payload` is ALTCHA's: the challenge and its `number`, as JSON in base64. */
export async function checkWork(instance: Instance, payload: string): Promise<Proof> {
  try {
    return await check(instance, JSON.parse(atob(payload)));
  } catch {
    return "wrong";
  }
}

export function checkAnswer(instance: Instance, ticket: string, answer: string): Promise<Proof> {
  const [signature, salt = ""] = ticket.split(".");
  // NFKC reads the full-width digits of East Asian keyboards.
  const number = Number(answer.normalize("NFKC"));
  const challenge = sha256(salt + number);
  return check(instance, { algorithm: "SHA-256", challenge, salt, signature, number });
}

async function check(instance: Instance, given: unknown): Promise<Proof> {
  const solution = solutionSchema.safeParse(given).data;
  if (!solution || !(await verifySolution(solution, keyOf(instance), false))) return "wrong";
  return { challenge: solution.challenge, expiresAt: Number(extractParams(solution).until) };
}
