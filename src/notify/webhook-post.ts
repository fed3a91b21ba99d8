import { createHmac } from "node:crypto";
import type { Webhook } from "../instance/notify-settings.ts";
import { httpRequest, networkFault } from "../system/http.ts";
import { SECOND } from "../system/time.ts";
import { DeliveryFault } from "./delivery-fault.ts";

/** Standard Webhooks recommends 15 to 30 seconds. */
const PATIENCE = 15 * SECOND;
const BAD_REQUEST = 400;
const GONE = 410;
const BASE64_PREFIX = "whsec_";

/** Only the host is ever named, since the path of such a URL is often a secret. */
export function hostOf({ url }: Webhook): string {
  return new URL(url).host;
}

export async function postToWebhook(
  webhook: Webhook,
  { id, body, now }: { id: string; body: string; now: number },
  signal?: AbortSignal,
): Promise<void> {
  const { url, secret } = webhook;
  const response = await httpRequest(url, {
    method: "POST",
    body,
    headers: {
      "content-type": "application/json",
      ...(secret !== undefined && signatureHeaders(secret, id, body, now)),
    },
    redirect: "manual",
    signal: AbortSignal.any([AbortSignal.timeout(PATIENCE), ...(signal ? [signal] : [])]),
  }).catch((error) => {
    throw new DeliveryFault(`${hostOf(webhook)} cannot be reached (${networkFault(error)}).`);
  });
  await response.body?.cancel();
  if (!response.ok) throw faultOf(webhook, response, now);
}

export function goneFault(webhook: Webhook): DeliveryFault {
  return new DeliveryFault(
    `${hostOf(webhook)} answered ${GONE}, and so gets no more posts. Take it out of webhooks, or try it again with: mirrornotes webhook test`,
    { isPermanent: true, isGone: true },
  );
}

function faultOf(webhook: Webhook, { status, headers }: Response, now: number): DeliveryFault {
  if (status === GONE) return goneFault(webhook);
  let remedy = "";
  if (headers.has("location"))
    remedy = " A redirect is not followed, so give the URL that it leads to.";
  else if (status === BAD_REQUEST && webhook.format === "json")
    remedy = " If it is a chat, give this webhook a format.";
  return new DeliveryFault(`${hostOf(webhook)} answered ${status}.${remedy}`, {
    retryAfter: waitAskedFor(headers.get("retry-after") ?? "", now),
  });
}

/** Retry-After is a number of seconds, or a date. */
function waitAskedFor(header: string, now: number): number | undefined {
  const wait = /^[\d.]+$/.test(header) ? Number(header) * SECOND : Date.parse(header) - now;
  return Number.isNaN(wait) ? undefined : Math.max(SECOND, Math.ceil(wait));
}

/** As the Standard Webhooks specification has them, so that its libraries can check a post. */
function signatureHeaders(
  secret: string,
  id: string,
  body: string,
  now: number,
): Record<string, string> {
  const key = secret.startsWith(BASE64_PREFIX)
    ? Buffer.from(secret.slice(BASE64_PREFIX.length), "base64")
    : secret;
  const timestamp = String(Math.floor(now / SECOND));
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  return {
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": `v1,${signature}`,
  };
}
