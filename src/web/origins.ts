import cors from "@fastify/cors";
import type { Config } from "../instance/settings.ts";
import type { Master } from "../master.ts";
import { Refusal } from "../refusal.ts";
import type { App } from "./app.ts";

const PREFLIGHT_SECONDS = 7200;

export function requireRegistered({ url, origins }: Config, origin: string): void {
  if (origin !== new URL(url).origin && !origins.includes(origin)) throw unregistered(origin);
}

export function unregistered(origin: string): Refusal {
  return new Refusal(
    "origin_not_registered",
    `${origin} is not registered with this master. Its admin can add "${origin}" to origins in config.toml.`,
    { origin },
  );
}

/** Lets the scripts of registered sites call the routes of this scope, and refuses all others. */
export async function shareWithMirrors(scope: App, master: Master): Promise<void> {
  scope.addHook("onRequest", ({ headers }, _reply, done) => {
    if (headers.origin !== undefined) requireRegistered(master.config(), headers.origin);
    done();
  });
  await scope.register(cors, {
    origin: true,
    methods: ["GET", "POST", "PUT", "PATCH", "DELETE"],
    allowedHeaders: ["authorization", "content-type", "note-secret"],
    exposedHeaders: ["retry-after"],
    maxAge: PREFLIGHT_SECONDS,
  });
}
