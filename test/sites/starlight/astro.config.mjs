import starlight from "@astrojs/starlight";
import mirrornotes from "mirrornotes/starlight";

const { base, out, options, tools } = JSON.parse(process.env.SITE_BUILD);
const overrides = { Head: "./src/Head.astro", Footer: "./src/Footer.astro" };

export default {
  base,
  outDir: out,
  devToolbar: { enabled: false },
  // The packages lie outside this folder.
  vite: { server: { fs: { allow: [tools] } } },
  integrations: [
    starlight({
      title: "Lantern",
      plugins: [mirrornotes({ ...options, version: "2.0" })],
      locales: { root: { label: "English", lang: "en" }, de: { label: "Deutsch" } },
      sidebar: ["guide", "guide/usage", "legal"],
      components: process.env.WITH_OVERRIDES ? overrides : {},
    }),
  ],
};
