import cors from "@fastify/cors";
import type { Config } from "../instance/settings.ts";
import { registeredOrigins } from "../instance/urls.ts";
import type { Master } from "../master.ts";
import { Refusal } from "../refusal.ts";
import { dayOf } from "../system/time.ts";
import type { App } from "./app.ts";

const PREFLIGHT_SECONDS = 7200;

/** Anyone can claim any origin, so no more than this many are logged in a day. */
const LOGGED_ORIGINS = 20;

export function requireRegistered(config: Config, origin: string): void {
  if (!registeredOrigins(config).includes(origin)) throw unregistered(origin);
}

/** The owner who has just pasted the tag on a new site looks in the log, if anywhere. */
export function logUnregisteredOrigins(app: App, { config, clock, warn }: Master): void {
  let today = { day: "", logged: new Set<string>() };
  app.addHook("onRequest", ({ headers: { origin = "" } }, _reply, done) => {
    if (
      /^https?:\/\/[^\s/]{1,260}$/.test(origin) &&
      !registeredOrigins(config()).includes(origin)
    ) {
      if (today.day !== dayOf(clock())) today = { day: dayOf(clock()), logged: new Set() };
      const { logged } = today;
      if (!logged.has(origin) && logged.size < LOGGED_ORIGINS) {
        logged.add(origin);
        warn(
          `A page on ${origin} uses this master, but its readers cannot write. If that site is yours, add "${origin}" to origins in config.toml.`,
        );
      }
    }
    done();
  });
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
