import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { wordRefusal } from "../bundle/phrases.ts";
import type { Site } from "./view.ts";

const PATIENCE_MS = 15_000;
const UPLOAD_PATIENCE_MS = 60_000;
const HASHES_PER_TURN = 4000;

interface Call {
  method?: string;
  body?: object;
  /** An anonymous author's secret for the note. */
  secret?: string;
}

/** Calls the API. Whatever goes wrong, the error's message is a sentence for the reader, and its cause a refusal's code. */
export async function callMaster<Result>(
  site: Site,
  path: string,
  { body, method = body ? "POST" : "GET", secret }: Call = {},
): Promise<Result> {
  const account = site.memory.get("account", 0);
  const isFile = body instanceof File;
  const answer = await fetch(`${site.master}/api/v1/${path}`, {
    method,
    body: isFile ? body : JSON.stringify(body),
    credentials: "omit",
    signal: AbortSignal.timeout(isFile ? UPLOAD_PATIENCE_MS : PATIENCE_MS),
    headers: {
      ...(body && { "content-type": isFile ? "application/octet-stream" : "application/json" }),
      ...(account && { authorization: `Bearer ${account.token}` }),
      ...(secret && { "note-secret": secret }),
    },
  })
    .then(async (response) => ({ ok: response.ok, json: await response.json() }))
    .catch(() => undefined);
  if (answer?.ok) return answer.json;
  const refusal = answer?.json.error;
  if (refusal?.code === "invalid_token") site.memory.set("account", 0);
  // The master has the address of the site's support, with the reader's question filled in.
  if (refusal?.code === "ask_elsewhere") location.assign(refusal.details.url);
  if (refusal?.code)
    throw new Error(wordRefusal(site.t, site.phrases, refusal), { cause: refusal.code });
  // The browser keeps from a script why another origin would not talk to it, so we work it out.
  const { origin } = location;
  const cause = site.origins.includes(origin) ? "unreachable" : "origin_not_registered";
  throw new Error(site.t(`error.${cause}`, { origin }));
}

interface Challenge {
  challenge: string;
  salt: string;
  maxnumber: number;
}

/** Finds the number behind one of the master's hashes, in turns short enough to go unnoticed. */
export async function proofOfWork(site: Site): Promise<string | undefined> {
  if (!site.humanCheck || site.memory.get("account", 0)) return undefined;
  const work = await callMaster<Challenge>(site, "challenge");
  for (let number = 0; number <= work.maxnumber; number += 1) {
    if (bytesToHex(sha256(utf8ToBytes(work.salt + number))) === work.challenge) {
      return btoa(JSON.stringify({ ...work, number }));
    }
    if (number % HASHES_PER_TURN === 0) await new Promise((resolve) => setTimeout(resolve));
  }
  return undefined;
}

export function newSecret(): string {
  return bytesToHex(crypto.getRandomValues(new Uint8Array(16)));
}
