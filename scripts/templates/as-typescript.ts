// Turns a template into TypeScript that reads what the template reads, for the compiler to check.
import Handlebars from "handlebars";

type Statement = hbs.AST.Statement;
type Expression = hbs.AST.Expression;
type Call = Pick<hbs.AST.SubExpression, "params"> & { path: Expression; hash?: hbs.AST.Hash };
type PartialCall = Pick<hbs.AST.PartialBlockStatement, "name" | "params"> & {
  hash?: hbs.AST.Hash;
  program?: hbs.AST.Program;
};

interface Nodes {
  MustacheStatement: hbs.AST.MustacheStatement;
  BlockStatement: hbs.AST.BlockStatement;
  PartialStatement: hbs.AST.PartialStatement;
  PartialBlockStatement: hbs.AST.PartialBlockStatement;
  PathExpression: hbs.AST.PathExpression;
  SubExpression: hbs.AST.SubExpression;
}

function is<Type extends keyof Nodes>(node: hbs.AST.Node, type: Type): node is Nodes[Type] {
  return node.type === type;
}

/** A line of the code, and the place in a template that it stands for. */
export interface Line {
  code: string;
  place: string;
}

interface Scope {
  template: string;
  /** The variables that hold `this`, `..` and so on, the innermost first. */
  contexts: string[];
  /** The partials that are being read, so that one which includes itself is read once. */
  callers: string[];
}

/** What the code calls. A field that is `undefined` may be missing, which a template refuses to print. */
export const PRELUDE = `
type Printable = string | number | boolean | null;
declare function print(value: Printable): void;
declare function take<View>(view: View & { isView: true }): View;
declare function itemsOf<Item>(items: readonly Item[] | Record<string, Item>): Item[];
declare const helpers: {
  t(key: Phrase, values?: Record<string, Printable>): string;
  join(first: string, second: string | null): Phrase;
  inUrl(value: string | null): string;
  minute(time: string): string;
  short(points: number): number;
  ordinal(index: number): number;
  isLong(html: string): boolean;
  is(first: unknown, second: unknown): boolean;
};
declare const data: { index: number; key: string; first: boolean; last: boolean };
`;

export function partialsCalledBy(source: string): string[] {
  return [...source.matchAll(/\{\{#?>\s*([\w/-]+)/g)].map(([, name = ""]) => name);
}

/** `sources` has every template by its name. A partial is read anew wherever it is called. */
export function asTypeScript(template: string, sources: Map<string, string>): Line[] {
  const lines: Line[] = [];
  let variables = 0;

  function expression(node: Expression, scope: Scope): string {
    if (is(node, "SubExpression")) return call(node, scope);
    if (!is(node, "PathExpression")) return JSON.stringify(Object(node).value);
    const [first, ...rest] = node.parts;
    const fields = (names: string[]): string =>
      names.map((name) => (/^\d+$/.test(name) ? `[${name}]!` : `.${name}`)).join("");
    if (!node.data) return (scope.contexts[node.depth] ?? "undefined") + fields(node.parts);
    return (first === "root" ? "root" : `data.${first}`) + fields(rest);
  }

  function pairs(hash: hbs.AST.Hash | undefined, scope: Scope): string[] {
    return hash?.pairs.map(({ key, value }) => `${key}: ${expression(value, scope)}`) ?? [];
  }

  function call({ path, params, hash }: Call, scope: Scope): string {
    if (params.length === 0) return expression(path, scope);
    const values = params.map((param) => expression(param, scope));
    const named = hash ? [`{ ${pairs(hash, scope).join(", ")} }`] : [];
    return `helpers.${Object(path).original}(${[...values, ...named].join(", ")})`;
  }

  function program(node: hbs.AST.Program | undefined, scope: Scope): void {
    for (const each of node?.body ?? []) statement(each, scope);
  }

  function statement(node: Statement, scope: Scope): void {
    const write = (code: string): void => {
      lines.push({ code, place: `templates/${scope.template}.hbs:${node.loc.start.line}` });
    };
    if (is(node, "MustacheStatement")) write(`print(${call(node, scope)});`);
    if (is(node, "BlockStatement")) block(node, scope, write);
    if (is(node, "PartialStatement") || is(node, "PartialBlockStatement"))
      partial(node, scope, write);
  }

  function block(node: hbs.AST.BlockStatement, scope: Scope, write: (code: string) => void): void {
    const subject = node.params.map((param) => expression(param, scope)).join();
    const inner = `this${++variables}`;
    const openings: Record<string, string> = {
      if: `if (${subject}) {`,
      unless: `if (!${subject}) {`,
      with: `if (${subject}) { const ${inner} = ${subject};`,
      each: `if (Math.random()) for (const ${inner} of itemsOf(${subject})) {`,
    };
    const opening = openings[node.path.original] ?? `if (helpers.${node.path.original}) {`;
    write(opening);
    const contexts = opening.includes(inner) ? [inner, ...scope.contexts] : scope.contexts;
    program(node.program, { ...scope, contexts });
    write("} else {");
    program(node.inverse, scope);
    write("}");
  }

  function partial(node: PartialCall, scope: Scope, write: (code: string) => void): void {
    const name = Object(node.name).original;
    if (name === "@partial-block") return;
    const [given] = node.params;
    const context = given ? expression(given, scope) : scope.contexts[0];
    const view = [`...${context}`, ...pairs(node.hash, scope), "isView: true"].join(", ");
    const inner = `this${++variables}`;
    write(`const ${inner} = take<PartialViews["${name}"]>({ ${view} });`);
    if (!scope.callers.includes(name)) read(name, inner, [...scope.callers, name]);
    program(node.program, scope);
  }

  function read(name: string, context: string, callers: string[]): void {
    program(Handlebars.parse(sources.get(name) ?? ""), {
      template: name,
      contexts: [context],
      callers,
    });
  }

  const place = `templates/${template}.hbs:1`;
  lines.push({ code: `(root: RootViews["${template}"]) => {`, place });
  read(template, "root", []);
  return [...lines, { code: "};", place }];
}
