import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { accountInPerson } from "../core/in-person.ts";
import { pagesOfGroups } from "../groups/moderated-pages.ts";
import { requireRole } from "../groups/permissions.ts";
import { latestRevision } from "../ledger/chain.ts";
import { countPagesChangedSince } from "../ledger/page-changes.ts";
import { countQueue } from "../moderation/queue.ts";
import { countNotes } from "../notes/note.ts";
import { channelStatus } from "../notify/outbox.ts";
import type { Head } from "../publish/head.ts";
import { remoteStatuses } from "../publish/remote-state.ts";
import { SECOND } from "../system/time.ts";
import { textAnswer } from "./api/openapi.ts";
import type { App, Services } from "./app.ts";
import { callerOf, isFrom } from "./caller.ts";
import { errorSchema } from "./errors.ts";
import { mirrorMetrics } from "./mirror-metrics.ts";

/** Counts and logs requests by their route alone: an IP address, a path or a query may say who is reading. */
export function observe(app: App, services: Services): void {
  const { master, log } = services;
  const registry = registryOf(services);
  const { log_requests } = master.config();
  const requests = new Histogram({
    name: "mirrornotes_request_seconds",
    help: "The time to answer a request.",
    labelNames: ["method", "route", "status"],
    buckets: [0.01, 0.05, 0.1, 0.25, 1, 5],
    registers: [registry],
  });

  app.addHook("onResponse", (request, { statusCode: status, elapsedTime }, done) => {
    const labels = { method: request.method, route: request.routeOptions.url ?? "none", status };
    requests.observe(labels, elapsedTime / SECOND);
    if (log_requests || status >= 500)
      log(status >= 500 ? "warn" : "info", "request", { ...labels, ms: Math.round(elapsedTime) });
    done();
  });

  app.get(
    "/metrics",
    {
      schema: {
        summary: "Metrics for Prometheus, with an owner's token or from metrics_from",
        response: { 200: textAnswer("text/plain"), default: errorSchema },
      },
    },
    async (request, reply) => {
      if (!isFrom(request, master.config().metrics_from)) {
        const reading = master.reading(callerOf(master, request));
        accountInPerson(reading, "read the metrics");
        requireRole(reading, "owner", "read the metrics");
      }
      const all = Registry.merge([registry, mirrorMetrics(master)]);
      return reply.type(all.contentType).send(await all.metrics());
    },
  );
}

function registryOf({ master, publisher, publishing, fetching }: Services): Registry {
  const registry = new Registry();
  const { db } = master.ledger;
  collectDefaultMetrics({ register: registry });

  /** `read` gives one number, or one for each value of the label `kind`. */
  function gauge(name: string, help: string, read: () => number | Record<string, number>): void {
    const metric: Gauge = new Gauge({
      name: `mirrornotes_${name}`,
      help,
      labelNames: ["kind"],
      registers: [registry],
      collect() {
        const value = read();
        if (typeof value === "number") metric.set(value);
        else for (const [kind, count] of Object.entries(value)) metric.set({ kind }, count);
      },
    });
  }
  const head = (): Head | undefined => publisher.heads.current;
  const outbox = (of: "waiting" | "failed") => () => ({
    mail: channelStatus(db, "mail")[of],
    webhook: channelStatus(db, "webhook")[of],
    akismet: channelStatus(db, "spam check")[of],
  });

  gauge("revision", "The ledger's latest revision.", () => latestRevision(db).number);
  gauge("stale_pages", "The pages that have changed since the last publish.", () =>
    countPagesChangedSince(db, head()?.manifest.revision ?? 0),
  );
  gauge("publishing_ok", "1 unless publishing fails or is stuck.", () =>
    Number(!publishing.problem),
  );
  gauge("fetching_ok", "1 unless mirrors cannot fetch.", () => Number(!fetching.isFailing));
  gauge("notes", "The notes, by status.", () => countNotes(db));
  gauge("queue", "The notes that wait for a moderator.", () =>
    countQueue(
      master.reading({ account: null }),
      pagesOfGroups(db, () => true),
    ),
  );
  gauge("outbox_waiting", "The messages that are still to be sent.", outbox("waiting"));
  gauge("outbox_failed", "The messages that were given up in the last week.", outbox("failed"));
  gauge(
    "remotes_behind",
    "The remotes that lack the last publish.",
    () => remoteStatuses(master, head()?.commit).filter(({ upToDate }) => !upToDate).length,
  );
  gauge(
    "remotes_keeping_erased_notes",
    "The remotes that have refused a forced push.",
    () =>
      remoteStatuses(master, head()?.commit).filter((remote) => remote.takesForcedPushes === false)
        .length,
  );

  const publishes: Counter = new Counter({
    name: "mirrornotes_publishes_total",
    help: "The publishes by this process.",
    labelNames: ["outcome"],
    registers: [registry],
    collect() {
      publishes.reset();
      publishes.inc({ outcome: "committed" }, publishing.commits);
      publishes.inc({ outcome: "failed" }, publishing.failures);
    },
  });
  return registry;
}
