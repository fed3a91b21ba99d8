import { fileURLToPath } from "node:url";
import { type PulledNotes, pullForBuild } from "../build-time.ts";
import { builtComponent } from "../components.ts";
import { checkOptions, type PluginOptions } from "../options.ts";
import { virtualModule } from "../virtual-module.ts";

interface StarlightConfig {
  head?: object[];
  components?: Record<string, string | undefined>;
}

interface Setup {
  config: StarlightConfig;
  astroConfig: { root: URL; base: string };
  command: string;
  logger: { warn(message: string): void };
  updateConfig(config: StarlightConfig): void;
  addIntegration(integration: object): void;
}

interface Plugin {
  name: string;
  hooks: { "config:setup"(setup: Setup): Promise<void> };
}

const USUAL_FOOTER = "@astrojs/starlight/components/Footer.astro";

export function starlight(given: PluginOptions): Plugin {
  const options = checkOptions(given);

  async function setUp(setup: Setup): Promise<void> {
    const { config, astroConfig, command, logger } = setup;
    const { root, base } = astroConfig;
    const pulled =
      command === "build"
        ? await pullForBuild(options, (message) => logger.warn(message))
        : undefined;
    const script = { tag: "script", attrs: { src: options.scriptUrl, defer: true } };
    setup.updateConfig({
      head: [...(config.head ?? []), script],
      components: { ...config.components, Footer: builtComponent("starlight/Footer.astro") },
    });

    const named = config.components?.Footer ?? USUAL_FOOTER;
    const footer = named.startsWith(".") ? fileURLToPath(new URL(named, root)) : named;
    const plugins = [virtualModule("virtual:mirrornotes", moduleFor(footer, base, pulled))];
    setup.addIntegration({
      name: "mirrornotes",
      hooks: {
        "astro:config:setup": (astro: { updateConfig(config: object): void }) => {
          astro.updateConfig({ vite: { plugins } });
        },
        "astro:build:done": ({ dir }: { dir: URL }) => pulled?.addTo(fileURLToPath(dir), base),
      },
    });
  }

  function moduleFor(footer: string, base: string, pulled: PulledNotes | undefined): string {
    const plain = JSON.stringify({ base, version: options.version });
    const texts = JSON.stringify([...(pulled?.searchTexts ?? [])]);
    return [
      `export { default as Footer } from ${JSON.stringify(footer)};`,
      `export const settings = { ...${plain}, searchTexts: new Map(${texts}) };`,
    ].join("\n");
  }

  return { name: "mirrornotes", hooks: { "config:setup": setUp } };
}
