import { builtComponent } from "../components.ts";

interface Resolver {
  resolve(id: string, importer?: string): Promise<{ id: string } | null>;
}

interface Reporter {
  error(message: string): never;
}

interface ContentWrapper {
  name: string;
  enforce: "pre";
  configResolved(config: { command: string }): void;
  resolveId(this: Resolver, id: string, importer?: string): Promise<string | undefined>;
  buildEnd(this: Reporter, error?: Error): void;
}

const CONTENT_IMPORT = /^\.\/(app\/)?components\/Content(\.js)?$/;
const IN_VITEPRESS = /\/vitepress\/dist\/client\//;

/**
 * A Vite plugin that gives VitePress our `Content` in place of its own. The theme's slots will not
 * do: filling one takes a theme file, and the one above the page links is not shown without them.
 */
export function wrapContent(): ContentWrapper {
  let original: string | undefined;
  let isBuild = false;
  return {
    name: "mirrornotes:content",
    enforce: "pre",
    configResolved({ command }) {
      isBuild = command === "build";
    },
    async resolveId(id, importer = "") {
      if (id === "virtual:mirrornotes/content") return original;
      if (!CONTENT_IMPORT.test(id) || !IN_VITEPRESS.test(importer)) return undefined;
      original = (await this.resolve(id, importer))?.id;
      return builtComponent("vitepress/content.ts");
    },
    // The path above is VitePress's own affair, and a site without its notes must not pass unnoticed.
    buildEnd(error) {
      if (error || original || !isBuild) return;
      this.error("This version of VitePress is too new for mirrornotes. Use the script tag.");
    },
  };
}
