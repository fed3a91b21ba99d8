import type { FastifyRequest } from "fastify";
import { SERVED_BUNDLE_PATH } from "../../bundle/paths.ts";
import type { Instance } from "../../instance/instance.ts";
import { sha256 } from "../../system/digest.ts";
import { recent } from "../../system/recent.ts";
import type { App } from "../app.ts";
import { hasReached, reach } from "./milestones.ts";

const milestoneOf = (origin: string): string => `tag-${sha256(origin).slice(0, 16)}`;

/** The first of the site's origins from which a page has used this master. */
export function originWithTag(instance: Instance): string | undefined {
  return instance.config().origins.find((origin) => hasReached(instance, milestoneOf(origin)));
}

export function watchForTag(app: App, instance: Instance): void {
  const config = recent(instance.config, setImmediate);
  const seen = new Set<string>();
  app.addHook("onRequest", (request, _reply, done) => {
    const origin = originOfPage(request, config().url);
    if (!origin || seen.has(origin) || !config().origins.includes(origin)) return done();
    seen.add(origin);
    reach(instance, milestoneOf(origin)).then(() => done());
  });
}

/** Of a page that loads the notes or writes one. The master's own pages and a followed link do not count. */
function originOfPage({ url, headers }: FastifyRequest, masterUrl: string): string | undefined {
  const { origin, referer = "" } = headers;
  if (!url.startsWith(SERVED_BUNDLE_PATH))
    return origin && origin !== new URL(masterUrl).origin ? origin : undefined;
  if (referer.startsWith(masterUrl + SERVED_BUNDLE_PATH)) return undefined;
  return origin ?? URL.parse(referer)?.origin;
}
