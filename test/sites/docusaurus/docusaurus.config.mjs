const { origin, base, options } = JSON.parse(process.env.SITE_BUILD);

export default {
  title: "Lantern",
  url: origin,
  baseUrl: base,
  trailingSlash: true,
  future: process.env.WITH_WEBPACK ? {} : { v4: true, faster: true },
  i18n: { defaultLocale: "en", locales: ["en", "de"] },
  presets: [["classic", { blog: false }]],
  plugins: [["mirrornotes/docusaurus", options]],
  themes: [["@easyops-cn/docusaurus-search-local", { indexBlog: false }]],
  themeConfig: { navbar: { title: "Lantern", items: [{ type: "docsVersionDropdown" }] } },
};
