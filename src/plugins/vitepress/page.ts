import { keyBelow, takesNotes } from "../page.ts";

/** The key of the page that VitePress makes of this Markdown file, once `rewrites` have moved it. */
export function keyOfFile(relativePath: string): string {
  const path = relativePath.split("/").map(encodeURIComponent).join("/");
  return keyBelow("/", `/${path.replace(/\.md$/, ".html")}`);
}

export function fileTakesNotes({ mirrornotes, layout }: Record<string, unknown> = {}): boolean {
  return takesNotes(mirrornotes, (layout ?? "doc") === "doc");
}
