import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import type { FetchHealth } from "../daemon/fetch-health.ts";
import type { PublishingHealth } from "../daemon/health.ts";
import type { Watchers } from "../daemon/watchers.ts";
import type { Master } from "../master.ts";
import type { Publisher } from "../publish/publisher.ts";
import type { Log } from "../system/log.ts";
import type { LivePages } from "./live-pages.ts";

/** Fastify, with each route's types taken from its zod schemas. */
export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** What routes work with. */
export interface Services {
  master: Master;
  publisher: Publisher;
  publishing: PublishingHealth;
  fetching: FetchHealth;
  watchers: Watchers;
  livePages: LivePages;
  log: Log;
  /** Fires when the server begins to stop, so that nothing keeps it waiting. */
  stopping: AbortSignal;
}
