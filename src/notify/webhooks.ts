import { createHmac, randomUUID } from "node:crypto";
import type { NotedEvent } from "../core/actions.ts";
import { familyOf } from "../core/actions.ts";
import type { Context } from "../core/context.ts";
import { isPrivatePage } from "../groups/group.ts";
import type { Instance } from "../instance/instance.ts";
import { flagRaised } from "../moderation/flag-events.ts";
import { requireNote } from "../notes/note.ts";
import { notePosted } from "../notes/post.ts";
import { codeOf } from "../refusal.ts";
import { isoTime, SECOND } from "../system/time.ts";
import { deliver, SEND_PATIENCE } from "./delivery.ts";
import { enqueue } from "./outbox.ts";

const TOLD_FAMILIES = [notePosted, flagRaised].map(({ name }) => familyOf(name));
const EVENTS_PER_POST = 500;

interface Post {
  url: string;
  id: string;
  body: string;
}

/** A post says what happened to which note, and never what anyone wrote, or who they are. */
export function queueWebhooks(context: Context, events: NotedEvent[]): void {
  const { db, config } = context;
  if (config.webhooks.length === 0) return;
  const told = events.flatMap(({ seq, at, type, note, data }) => {
    if (note === null || !TOLD_FAMILIES.includes(familyOf(type))) return [];
    const { page, status, replyTo } = requireNote(db, note);
    const { reason, outcome } = Object(data);
    return isPrivatePage(db, page)
      ? []
      : [{ seq, at: isoTime(at), type, note, page, status, replyTo, reason, outcome }];
  });
  for (let start = 0; start < told.length; start += EVENTS_PER_POST) {
    const body = JSON.stringify({
      master: config.url,
      action: events[0]?.action,
      events: told.slice(start, start + EVENTS_PER_POST),
    });
    for (const { url } of config.webhooks)
      enqueue(context, "webhook", { url, id: randomUUID(), body } satisfies Post);
  }
}

export function deliverWebhooks(instance: Instance, signal?: AbortSignal): Promise<void> {
  return deliver(
    instance,
    "webhook",
    (message) => send(instance, JSON.parse(message), signal),
    signal,
  );
}

/** Signed as the Standard Webhooks specification has it, so that its libraries can check. */
async function send(
  { config, clock }: Instance,
  { url, id, body }: Post,
  stopping?: AbortSignal,
): Promise<void> {
  const secret = config().webhooks.find((each) => each.url === url)?.secret;
  // A webhook that was taken out of the settings hears nothing more.
  if (secret === undefined) return;
  const key = secret.startsWith("whsec_")
    ? Buffer.from(secret.slice("whsec_".length), "base64")
    : secret;
  const timestamp = String(Math.floor(clock() / SECOND));
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  // Only the host is named, since the path of such a URL is often a secret.
  const { host } = new URL(url);
  const response = await fetch(url, {
    method: "POST",
    body,
    headers: {
      "content-type": "application/json",
      "webhook-id": id,
      "webhook-timestamp": timestamp,
      "webhook-signature": `v1,${signature}`,
    },
    redirect: "manual",
    signal: AbortSignal.any([AbortSignal.timeout(SEND_PATIENCE), ...(stopping ? [stopping] : [])]),
  }).catch((error) => {
    throw new Error(`${host} cannot be reached (${codeOf(error.cause) ?? error.name})`);
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`${host} answered ${response.status}`);
}
