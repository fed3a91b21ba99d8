// What the components use of modules that only a Docusaurus site has.

declare module "react" {
  export type ReactNode = unknown;
  export const Fragment: unknown;
  export function createElement(type: unknown, props: object | null, ...all: ReactNode[]): object;
}

declare module "@docusaurus/plugin-content-docs/client" {
  export function useDoc(): {
    metadata: import("./page.ts").Doc;
    frontMatter: Record<string, unknown>;
  };
  export function useDocsData(pluginId: string): import("./page.ts").Docs;
  export function useDocsVersion(): { pluginId: string };
}

declare module "@docusaurus/useGlobalData" {
  export function usePluginData<Data>(name: string): Data;
}

declare module "@mirrornotes/search-texts" {
  const texts: [key: string, text: string][];
  export default texts;
}

/** The site's own components, which ours wrap. */
declare module "@mirrornotes/*" {
  const component: unknown;
  export default component;
}
