import { damaged } from "../input.ts";

/** What to take from a file. Names go without their prefix, which exports do not always declare. */
export interface XmlLayout {
  root: string;
  /** The fields of each kind of entry, as paths below it, such as `author/name`. */
  entries: Map<string, Set<string>>;
  /** The element that holds a comment's text, and so may not stand outside an entry. */
  body: string;
}

export interface XmlEntry {
  name: string;
  place: string;
  /** Trimmed, and never empty. An `id` attribute is `@id` on the entry and `path@id` on a field. */
  fields: Map<string, string>;
}

interface Frame {
  name: string;
  role: "root" | "entry" | "field" | "markup" | "other";
  entry: XmlEntry | undefined;
  path: string;
}

const DEEPEST = 1000;

/** Gathers entries from a parser's events, and keeps nothing else of the file. */
export class EntryCollector {
  readonly #layout: XmlLayout;
  readonly #here: () => string;
  readonly #frames: Frame[] = [];
  readonly #entries: XmlEntry[] = [];
  #text = "";
  #hasRoot = false;

  constructor(layout: XmlLayout, here: () => string) {
    this.#layout = layout;
    this.#here = here;
  }

  open(tag: string, attributes: Record<string, string>): void {
    if (this.#frames.length > DEEPEST) this.#refuse(`elements are nested over ${DEEPEST} deep`);
    const frame = this.#frameFor(tag.slice(tag.indexOf(":") + 1));
    this.#frames.push(frame);
    if (frame.role === "root") this.#hasRoot = true;
    if (frame.role === "markup") this.#text += startTag(tag, attributes);
    if (frame.role === "field") this.#text = "";
    if (frame.role !== "entry" && frame.role !== "field") return;
    const id = Object.entries(attributes).find(([name]) => /(^|:)id$/.test(name))?.[1];
    keepFirst(frame, `${frame.path}@id`, id ?? "");
  }

  text(text: string): void {
    const role = this.#frames.at(-1)?.role;
    if (role === "field") this.#text += text;
    if (role === "markup") this.#text += text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  }

  close(isMissing: boolean): void {
    const frame = this.#frames.pop();
    if (!frame || frame.role === "other") return;
    if (frame.role === "markup") {
      if (!isMissing && frame.name !== "br") this.#text += `</${frame.name}>`;
      return;
    }
    if (isMissing) this.#refuse(`<${frame.name}> is not closed`);
    if (frame.role === "field") keepFirst(frame, frame.path, this.#text);
    if (frame.role === "entry" && frame.entry) this.#entries.push(frame.entry);
  }

  takeEntries(): XmlEntry[] {
    return this.#entries.splice(0);
  }

  faultAtEnd(): string | undefined {
    if (!this.#hasRoot) return `it has no <${this.#layout.root}> element`;
    const open = this.#frames.findLast(({ role }) => role === "entry" || role === "root");
    return open && `the file ends inside <${open.name}>`;
  }

  #frameFor(name: string): Frame {
    const { root, entries, body } = this.#layout;
    const { role, entry, path: above = "" } = this.#frames.at(-1) ?? {};
    if (role === "field" || role === "markup") return { name, role: "markup", entry, path: above };
    const path = above === "" ? name : `${above}/${name}`;
    const isField = entry !== undefined && entries.get(entry.name)?.has(path);
    if (isField) return { name, role: "field", entry, path };
    if (entries.has(name)) {
      const opened = { name, place: this.#here(), fields: new Map() };
      return { name, role: "entry", entry: opened, path: "" };
    }
    if (name === body) this.#refuse(`<${name}> stands outside a comment`);
    return { name, role: name === root && !entry ? "root" : "other", entry, path };
  }

  #refuse(cause: string): never {
    throw damaged(`${this.#here()},`, cause);
  }
}

function keepFirst({ entry }: Frame, path: string, given: string): void {
  const value = given.trim();
  if (value !== "" && !entry?.fields.has(path)) entry?.fields.set(path, value);
}

/** Some tools write a comment's HTML straight into the XML. */
function startTag(tag: string, attributes: Record<string, string>): string {
  const written = Object.entries(attributes).map(([name, value]) => {
    return ` ${name}="${value.replaceAll('"', "&quot;")}"`;
  });
  return `<${tag}${written.join("")}>`;
}
