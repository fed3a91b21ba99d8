// What the component uses of modules that only a VitePress site has.

declare module "vue" {
  export function h(type: unknown, props: object): unknown;
  export function getCurrentInstance(): { vnode: { scopeId: string | null } } | null;
  export function defineComponent(component: {
    name: string;
    inheritAttrs: boolean;
    setup(props: object, context: { attrs: object }): () => unknown;
  }): unknown;
}

declare module "vitepress" {
  export function useData(): {
    page: { value: { relativePath: string; isNotFound?: boolean } };
    frontmatter: { value: Record<string, unknown> };
    lang: { value: string };
  };
}

declare module "virtual:mirrornotes" {
  export const version: string | undefined;
}

/** VitePress's own component, which ours wraps. */
declare module "virtual:mirrornotes/content" {
  export const Content: unknown;
}
