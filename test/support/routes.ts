import { FetchHealth } from "../../src/daemon/fetch-health.ts";
import { PublishingHealth } from "../../src/daemon/health.ts";
import { Watchers } from "../../src/daemon/watchers.ts";
import { issueCredential } from "../../src/sign-in/credentials.ts";
import { noLog } from "../../src/system/log.ts";
import { createApp } from "../../src/web/server.ts";
import { cleanUp } from "./master.ts";

export const MIRROR = "https://mirror.example";

/** The master's HTTP application, and every route that it has, as "METHOD /path". */
export async function appWithRoutes(t, { master }) {
  const routes = [];
  const publisher = await master.publisher();
  const services = {
    master,
    publisher,
    fetching: new FetchHealth(master, publisher),
    publishing: new PublishingHealth(master),
    watchers: new Watchers(),
    log: noLog,
    stopping: AbortSignal.abort(),
  };
  const app = await createApp(services, ({ method, url }) => routes.push(`${method} ${url}`));
  cleanUp(t, () => app.close());
  await app.ready();
  return { app, routes: routes.filter((route) => !/^(HEAD|OPTIONS) /.test(route)) };
}

/** Matches the requests, as "METHOD /path", that a route takes. */
export const patternOf = (route) =>
  RegExp(`^${route.replace(/:\w+/g, "[^/]+").replace("*", ".*")}$`);

/** The headers that show a new credential of this kind. */
export async function headersFor(site, kind, { account }) {
  const secret = await site.run((context) =>
    issueCredential(context, { kind, account, label: MIRROR }),
  );
  if (kind !== "session") return { headers: { authorization: `Bearer ${secret}` }, csrf: "" };
  const csrf = site.master.keys.keyedHash("csrf", secret);
  return { headers: { cookie: `mirrornotes_session=${secret}` }, csrf };
}
