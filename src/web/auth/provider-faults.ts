import { z } from "zod";
import type { Provider } from "../../instance/sign-in-settings.ts";
import { messageOf } from "../../refusal.ts";

const LONGEST_ERROR = 400;
const LONGEST_BODY = 200;
/** A secret shorter than this is hidden only as a whole word, or it would shred the other words. */
const SHORT_SECRET = 8;

/** Why a provider said no, or could not be asked. The message is fit for the log. */
export class ProviderFault extends Error {
  readonly status: number | undefined;
  /** The provider's own code, such as `invalid_client`. */
  readonly error: string | undefined;

  constructor(message: string, status?: number, error?: string) {
    super(message);
    this.status = status;
    this.error = error;
  }
}

interface Question {
  endpoint: string;
  wantsToken: boolean;
  /** What the request held that an answer might repeat. */
  secrets: string[];
}

export interface Answer {
  status: number;
  headers: Headers;
  text: string;
}

const oauthErrorSchema = z.object({
  error: z.string().min(1),
  error_description: z.string().nullish().catch(undefined),
});
type OAuthError = z.infer<typeof oauthErrorSchema>;

/** What is wrong with an answer, if anything. */
export function answerFault(question: Question, answer: Answer): ProviderFault | undefined {
  const { endpoint, secrets } = question;
  const json = parseJson(answer.text);
  if (isSuccess(question, answer, json)) return undefined;
  const told = oauthErrorSchema.safeParse(json).data ?? errorInChallenge(answer.headers);
  // Written anew, JSON loses the escapes behind which a secret would not be found.
  const body = json ? JSON.stringify(json) : answer.text;
  const words = told ? quoteError(told, secrets) : quoteBody(body, secrets);
  const message = `${endpoint} answered ${answer.status}${words && `: ${words}`}`;
  return new ProviderFault(message, answer.status, told?.error);
}

/** The error with which a provider sent the browser back. */
export function callbackFault({ client_secret }: Provider, query: URLSearchParams): ProviderFault {
  const told = {
    error: query.get("error") ?? "",
    error_description: query.get("error_description"),
  };
  const words = quoteError(told, [client_secret, ...query.getAll("code")]);
  return new ProviderFault(`it sent the browser back with ${words}`);
}

/** openid-client wraps what its `fetch` throws. */
export function providerFaultIn(error: unknown): ProviderFault | undefined {
  if (error instanceof ProviderFault) return error;
  return error instanceof Error ? providerFaultIn(error.cause) : undefined;
}

/** One line for the log. */
export function describeFault(error: unknown): string {
  const fault = providerFaultIn(error);
  if (fault) return fault.message;
  if (error instanceof z.ZodError) return oneLine(z.prettifyError(error));
  // The library's first cause names the check that failed. A deeper one may quote a token.
  const cause =
    error instanceof Error && error.cause instanceof Error ? ` (${error.cause.message})` : "";
  return oneLine(messageOf(error) + cause);
}

function parseJson(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The status alone does not tell: GitHub sends its errors with 200. */
function isSuccess({ wantsToken }: Question, answer: Answer, json: object | undefined): boolean {
  if (answer.status < 200 || answer.status > 299) return false;
  // OpenID Connect allows the user info to be a signed token.
  if (!json) return answer.headers.get("content-type")?.startsWith("application/jwt") ?? false;
  if (wantsToken) return "access_token" in json && Boolean(json.access_token);
  return "sub" in json || "id" in json || !oauthErrorSchema.safeParse(json).success;
}

function errorInChallenge(headers: Headers): OAuthError | undefined {
  const challenge = headers.get("www-authenticate") ?? "";
  const parameters = challenge.matchAll(/(\w+)\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^\s,]+))/g);
  const pairs = [...parameters].map(([, name = "", quoted, bare]) => [
    name.toLowerCase(),
    quoted?.replace(/\\(.)/g, "$1") ?? bare,
  ]);
  return oauthErrorSchema.safeParse(Object.fromEntries(pairs)).data;
}

function quoteError({ error, error_description }: OAuthError, secrets: string[]): string {
  const words = error_description ? `${error} (${error_description})` : error;
  return shorten(hide(words, secrets), LONGEST_ERROR);
}

/**
 * A body that we do not understand may hold a token that we have never seen. So it ends at the
 * first field named like one, and loses whatever looks random.
 */
function quoteBody(body: string, secrets: string[]): string {
  const safe = hide(body, secrets)
    .replace(/((?:token|secret)["'\\]*\s*[=:>]).*/is, "$1…")
    .replace(/[\w.~+/%-]{20,}/g, (run) => (/\d/.test(run) ? "…" : run));
  return shorten(safe, LONGEST_BODY);
}

function hide(text: string, secrets: string[]): string {
  const spellings = secrets.filter(Boolean).flatMap(spellingsOf);
  let safe = text;
  for (const spelling of spellings.sort((a, b) => b.length - a.length)) {
    if (spelling.length >= SHORT_SECRET) safe = safe.replaceAll(spelling, "…");
    else safe = safe.replace(RegExp(`(?<!\\w)${spelling.replace(/\W/g, "\\$&")}(?!\\w)`, "g"), "…");
  }
  return safe;
}

/** As it is, in a URL, in a form, and in JSON. */
function spellingsOf(secret: string): string[] {
  const inUrl = encodeURIComponent(secret);
  const inForm = new URLSearchParams({ "": secret }).toString().slice(1);
  return [secret, inUrl, inUrl.replaceAll("%20", "+"), inForm, JSON.stringify(secret).slice(1, -1)];
}

function shorten(text: string, length: number): string {
  const line = oneLine(text);
  return line.length > length ? `${line.slice(0, length)}…` : line;
}

/** Anyone can write a callback's URL, and must not be able to forge a line of the log with it. */
function oneLine(text: string): string {
  return text.replace(/[\s\p{C}]+/gu, " ").trim();
}
