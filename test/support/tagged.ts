import { embedSnippet } from "../../src/instance/urls.ts";
import { newTab } from "./browser.ts";
import { hostPage } from "./mirror.ts";
import { listen, newServedSite } from "./server.ts";

/**
 * A master, and a site under `/project/` on another origin that has no mirror. `page` gives the
 * HTML of all its pages from the tag, and `files` are scripts beside them.
 */
export async function newTaggedSite(t, { page = hostPage, files = {}, settings = {} } = {}) {
  const site = await newServedSite(t, settings, { now: Date.now() });
  const server = await listen(t, ({ url }, response) => {
    const script = files[url];
    response.setHeader("content-type", script ? "text/javascript" : "text/html");
    response.end(script ?? page(embedSnippet(site)));
  });
  const origin = server.replace("127.0.0.1", "localhost");
  site.configure({ site: `${origin}/project/`, ...settings });
  return {
    ...site,
    origin,
    /** Publishes, and opens a page. `tab.errors` collects what its console complains of. */
    async visit(path, prepare = () => {}) {
      await site.publish();
      const tab = await newTab(t);
      tab.errors = [];
      tab.on("console", (line) => line.type() === "error" && tab.errors.push(line.text()));
      await prepare(tab);
      await tab.goto(`${origin}/project/${path}`);
      return tab;
    },
  };
}
