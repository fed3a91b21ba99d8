import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pull } from "../../src/mirror/pull.ts";
import { listen } from "../support/server.ts";

/** Gives a site a listed mirror. `host.answer` may answer a request first, and says whether it did. */
export async function withMirror(t, site) {
  const dest = join(site.folder, "www");
  const host = { asked: [], answer: () => false };
  const origin = await listen(t, (request, response) => {
    const path = request.url.replace("/notes/", "");
    // Any page may once have been large enough for a start, so those are asked for too.
    if (!path.includes(".start.")) host.asked.push(path);
    const content = existsSync(join(dest, path)) ? readFileSync(join(dest, path)) : undefined;
    if (!host.answer({ path, content, request, response }))
      response.writeHead(content ? 200 : 404).end(content);
  });
  const url = `${origin}/notes/`;
  site.configure({ mirrors: [url] });
  const pullNow = () => pull({ source: site.bundle, dest, state: join(site.folder, "state") });
  return {
    url,
    dest,
    host,
    pull: pullNow,
    async sync() {
      await site.publish();
      await pullNow();
    },
    look: async () => (await site.do("mirrors")).mirrors[0],
  };
}
