import { version } from "virtual:mirrornotes";
import { Content as Markdown } from "virtual:mirrornotes/content";
import { useData } from "vitepress";
import { defineComponent, getCurrentInstance, h } from "vue";
import { placeholderAttributes } from "../page.ts";
import { fileTakesNotes, keyOfFile } from "./page.ts";

/** Stands in for VitePress's `Content`, by which every theme shows a page's Markdown. */
export const Content: unknown = defineComponent({
  name: "ContentAndNotes",
  inheritAttrs: false,
  setup(_props, { attrs }) {
    const { page, frontmatter, lang } = useData();
    // Vue passes a theme's scoped styles on only to a component that has one root.
    const scope = getCurrentInstance()?.vnode.scopeId;

    function placeholder(): unknown {
      if (page.value.isNotFound || !fileTakesNotes(frontmatter.value)) return null;
      const key = keyOfFile(page.value.relativePath);
      const attributes = placeholderAttributes({ key, version, language: lang.value });
      // The class keeps the router from links to the master, which may share the site's origin.
      return h("div", { ...attributes, key, class: "vp-raw" });
    }

    return () => [h(Markdown, { ...attrs, ...(scope && { [scope]: "" }) }), placeholder()];
  },
});
