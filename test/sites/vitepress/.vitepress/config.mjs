import { writeFileSync } from "node:fs";
import mirrornotes from "mirrornotes/vitepress";

const { base, out, options } = JSON.parse(process.env.SITE_BUILD);

export default {
  extends: mirrornotes({ ...options, version: "2.0" }),
  title: "Lantern",
  base,
  outDir: out,
  srcExclude: ["parts/*"],
  rewrites: { "drafts/usage.md": "guide/usage.md" },
  locales: { root: { label: "English", lang: "en" }, de: { label: "Deutsch", lang: "de" } },
  themeConfig: {
    search: { provider: "local" },
    sidebar: [
      { text: "Install", link: "/guide/" },
      { text: "Usage", link: "/guide/usage" },
      { text: "Legal", link: "/legal" },
    ],
  },
  buildEnd: () => writeFileSync(`${out}/own-hook.txt`, ""),
};
