import type { TemplateFiles } from "./template-files.ts";

// An instance's own templates may be from release 0.1.0. This keeps them working.

/** These enclose a block now. They used to open a form, which their caller then closed. */
const FORM_PARTIALS = ["master/do", "master/form-start"];
const BLOCK = "{{> @partial-block}}";

/** Lets old and new callers each work with an old or a new partial. */
export function withOlderPartials(files: TemplateFiles): TemplateFiles {
  const adapted = new Map(files);
  for (const name of FORM_PARTIALS) {
    const callWithoutBlock = new RegExp(String.raw`(?<=\{\{~?>\s*)${name}(?=[\s~}])`, "g");
    for (const [file, source] of adapted)
      adapted.set(file, source.replace(callWithoutBlock, `${name}-opening`));
    const source = adapted.get(`${name}.hbs`) ?? "";
    const blockAt = source.search(/\{\{~?>\s*@partial-block/);
    adapted.set(`${name}-opening.hbs`, blockAt === -1 ? source : source.slice(0, blockAt));
    if (blockAt === -1) adapted.set(`${name}.hbs`, `${source}${BLOCK}\n</form>\n`);
  }
  return adapted;
}

const OLDER_FIELDS = new Map([
  ["balance", "purse"],
  ["hammered", "blow"],
  ["authorization", "wish"],
]);

/** The fields of a page's view that had other names, under those names. */
export function olderFieldsOf(view: object): object {
  const fields = Object.entries(view).filter(([name]) => OLDER_FIELDS.has(name));
  return Object.fromEntries(fields.map(([name, value]) => [OLDER_FIELDS.get(name), value]));
}
