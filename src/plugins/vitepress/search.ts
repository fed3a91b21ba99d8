import { fileTakesNotes, keyOfFile } from "./page.ts";

/** Rendering adds the front matter. */
interface SourceFile {
  relativePath: string;
  frontmatter?: Record<string, unknown>;
}

interface Markdown {
  render(source: string, file: SourceFile): string;
}

type Render = (source: string, file: SourceFile, markdown: Markdown) => string | Promise<string>;

/** Of VitePress's local search, which indexes the Markdown files and not the built pages. */
export interface SearchOptions {
  _render?: Render;
}

const renderAsUsual: Render = (source, file, markdown) => {
  const html = markdown.render(source, file);
  return file.frontmatter?.search === false ? "" : html;
};

/** Makes the search read each page's notes as the end of its last section. */
export function addToSearch(
  options: SearchOptions,
  texts: Map<string, string>,
  rewrites: Record<string, string | undefined>,
): void {
  const render = options._render ?? renderAsUsual;
  options._render = async (source, file, markdown) => {
    const html = await render(source, file, markdown);
    const { relativePath, frontmatter } = file;
    const text = texts.get(keyOfFile(rewrites[relativePath] ?? relativePath));
    return html && text && fileTakesNotes(frontmatter) ? `${html}<p>${text}</p>` : html;
  };
}
