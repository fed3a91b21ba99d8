import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { OPERATIONS } from "../../src/operations/all.ts";
import type { TemplateFiles } from "../../src/render/template-files.ts";
import { PACKAGE_ROOT } from "../../src/system/package.ts";
import { asTypeScript, type Line, PRELUDE, partialsCalledBy } from "./as-typescript.ts";

/** What is wrong with these templates, given the views that src/ declares for them. */
export function templateFaults(files: TemplateFiles): string[] {
  const sources = new Map(
    [...files].flatMap(([path, text]) =>
      path.endsWith(".hbs") ? [[path.slice(0, -".hbs".length), text] as const] : [],
    ),
  );
  const partials = new Set([...sources.values()].flatMap(partialsCalledBy));
  const roots = [...sources.keys()].filter((name) => !partials.has(name));
  const phrases = Object.keys(JSON.parse(files.get("translations/en.json") ?? "{}"));
  const head = `
    import type { PartialViews, RootViews } from "../../src/web/all-views.ts";
    type Phrase = ${unionOf(phrases)};
    type Unwritten = Exclude<keyof RootViews | keyof PartialViews, ${unionOf([...sources.keys()])}>;
    (viewWithoutTemplate: Unwritten): never => viewWithoutTemplate;
    ${PRELUDE}`;
  const lines = [
    ...head.split("\n").map((code) => ({ code, place: "src/web/all-views.ts" })),
    ...roots.flatMap((name) => asTypeScript(name, sources)),
  ];
  const unbalanced = [...sources].flatMap(([name, text]) =>
    unbalancedTagsIn(text).map(
      (tag) => `templates/${name}.hbs: <${tag}> is not closed as often as it is opened.`,
    ),
  );
  const unknown = [...sources].flatMap(([name, text]) =>
    unknownOperationsIn(text).map(
      (operation) => `templates/${name}.hbs: there is no operation "${operation}".`,
    ),
  );
  return [...new Set(typeFaultsIn(lines)), ...unbalanced, ...unknown];
}

const unionOf = (texts: string[]): string => texts.map((text) => JSON.stringify(text)).join(" | ");

function typeFaultsIn(lines: Line[]): string[] {
  // Inside the package, so that the code finds its sources and their dependencies.
  const cache = join(PACKAGE_ROOT, ".cache");
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, "templates-"));
  try {
    const config = { extends: "../../tsconfig.json", include: ["code.ts", "../../src/**/*.d.ts"] };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
    writeFileSync(join(folder, "code.ts"), lines.map(({ code }) => code).join("\n"));
    const tsc = [
      join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc"),
      "--noEmit",
      "--pretty",
      "false",
    ];
    const { status, stdout, stderr } = spawnSync(process.execPath, tsc, {
      cwd: folder,
      encoding: "utf8",
    });
    const faults = [...stdout.matchAll(/^code\.ts\((\d+),\d+\): error TS\d+: (.*)/gm)].map(
      ([, line, message]) => `${lines[Number(line) - 1]?.place}: ${message}`,
    );
    return status !== 0 && faults.length === 0 ? [stdout + stderr] : faults;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A form names its operation in the partial's `op`, or in the value of a field called `operation`. */
function unknownOperationsIn(template: string): string[] {
  return [...template.matchAll(/(?:\bop|name="operation" value)="([^"{]+)"/g)]
    .map(([, name = ""]) => name)
    .filter((name) => !OPERATIONS.some((operation) => operation.name === name));
}

/** HTML's elements that have no end tag. */
const VOID_ELEMENTS = ["br", "hr", "img", "input", "link", "meta"];

function unbalancedTagsIn(template: string): string[] {
  const open = new Map<string, number>();
  const markup = template.replace(/\{\{.*?\}\}/gs, "");
  for (const [tag, slash, name = ""] of markup.matchAll(/<(\/?)([a-z\d]+)[^>]*>/g)) {
    if (VOID_ELEMENTS.includes(name) || tag.endsWith("/>")) continue;
    open.set(name, (open.get(name) ?? 0) + (slash ? -1 : 1));
  }
  return [...open].filter(([, count]) => count !== 0).map(([name]) => name);
}
