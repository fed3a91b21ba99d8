import type { FastifyReply } from "fastify";
import type { Config } from "../../instance/settings.ts";
import { SECOND } from "../../system/time.ts";

export const SESSION_COOKIE = "mirrornotes_session";

/** With a `life` of 0, it clears the cookie. */
export function setCookie(
  reply: FastifyReply,
  { url }: Config,
  name: string,
  value: string,
  life: number,
): void {
  const { protocol, pathname } = new URL(url);
  reply.setCookie(name, value, {
    path: pathname,
    maxAge: life / SECOND,
    httpOnly: true,
    secure: protocol === "https:",
    // Not Strict: a reader arrives from a mirror or a provider by a link, and must be known then.
    sameSite: "lax",
  });
}
