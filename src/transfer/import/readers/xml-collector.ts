import { damaged } from "../input.ts";
import { IMPORT_LIMITS, type OverLimit, refuseOverLimit, tooDeep, tooLong } from "../limits.ts";
import type { LeftOver } from "../record.ts";
import { SourceFields } from "./source-fields.ts";
import { ElementText } from "./xml-text.ts";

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
  /** The limit that a field was over, by its path. Such a field is not in `fields`. */
  excesses: Map<string, OverLimit>;
  /** Whether it has text, by the path of each element or attribute that the layout does not name. */
  others: Map<string, boolean>;
}

/** What the layout did not take of an entry. The `standard` fields say nothing of its status. */
export function leftOverOf({ others }: XmlEntry, ...standard: string[]): LeftOver {
  const values = [...others.values()].map((hasText) => (hasText ? "text" : ""));
  const source = SourceFields.ofRow([...others.keys()], values);
  source.passOver(...standard);
  return source.leftOver();
}

interface Frame {
  name: string;
  role: "root" | "entry" | "field" | "markup" | "other";
  entry: XmlEntry | undefined;
  path: string;
}

/** No field has so long a path, so it need not grow with the elements below. */
const LONGEST_PATH = 100;
const ID = /(^|:)id$/;

/** Gathers entries from a parser's events, and keeps nothing else of the file. */
export class EntryCollector {
  readonly #layout: XmlLayout;
  readonly #here: () => string;
  readonly #frames: Frame[] = [];
  readonly #entries: XmlEntry[] = [];
  #text = new ElementText(0);
  /** The length of the fields of the open entries, which share one limit since they may nest. */
  #held = 0;
  #hasRoot = false;

  constructor(layout: XmlLayout, here: () => string) {
    this.#layout = layout;
    this.#here = here;
  }

  open(tag: string, attributes: Record<string, string>): void {
    const { depth, entry } = IMPORT_LIMITS;
    if (this.#frames.length > depth) throw refuseOverLimit(this.#here(), tooDeep(depth));
    const frame = this.#frameFor(tag.slice(tag.indexOf(":") + 1));
    this.#frames.push(frame);
    if (frame.role === "root") this.#hasRoot = true;
    if (frame.role === "markup") this.#addStartTag(tag, attributes);
    if (frame.role === "field") this.#text = new ElementText(entry - this.#held);
    if (frame.role === "other") noteOther(frame.entry, frame.path, "");
    if (frame.role === "entry" || frame.role === "other") noteAttributes(frame, attributes);
    if (frame.role !== "entry" && frame.role !== "field") return;
    const id = Object.entries(attributes).find(([name]) => ID.test(name))?.[1];
    this.#keepFirst(frame, `${frame.path}@id`, id ?? "");
  }

  text(text: string): void {
    const { role, entry, path = "" } = this.#frames.at(-1) ?? {};
    if (role === "other") noteOther(entry, path, text);
    if (role === "field") this.#text.add(text);
    if (role === "markup") this.#text.addEscaped(text, /[&<]/g);
  }

  close(isMissing: boolean): void {
    const frame = this.#frames.pop();
    if (!frame || frame.role === "other") return;
    if (frame.role === "markup") {
      if (!isMissing && frame.name !== "br") this.#text.add(`</${frame.name}>`);
      return;
    }
    if (isMissing) this.#refuse(`<${frame.name}> is not closed`);
    if (frame.role === "field") this.#keepFirst(frame, frame.path, this.#text.whole());
    if (frame.role !== "entry" || !frame.entry) return;
    for (const { length } of frame.entry.fields.values()) this.#held -= length;
    this.#entries.push(frame.entry);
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
    const path = (above === "" ? name : `${above}/${name}`).slice(0, LONGEST_PATH);
    const isField = entry !== undefined && entries.get(entry.name)?.has(path);
    if (isField) return { name, role: "field", entry, path };
    if (entries.has(name)) {
      const opened = {
        name,
        place: this.#here(),
        fields: new Map(),
        excesses: new Map(),
        others: new Map(),
      };
      return { name, role: "entry", entry: opened, path: "" };
    }
    if (name === body) this.#refuse(`<${name}> stands outside a comment`);
    return { name, role: name === root && !entry ? "root" : "other", entry, path };
  }

  /** `given` is `undefined` if there was no room for it. */
  #keepFirst({ entry }: Frame, path: string, given: string | undefined): void {
    if (!entry || entry.fields.has(path)) return;
    const value = given?.trim();
    const longest = path === this.#layout.body ? IMPORT_LIMITS.entry : IMPORT_LIMITS.value;
    if (value === undefined || value.length > longest) {
      entry.excesses.set(path, tooLong(`<${path}>`, longest));
    } else if (value !== "") {
      entry.fields.set(path, detached(value));
      this.#held += value.length;
    }
  }

  /** Some tools write a comment's HTML straight into the XML. */
  #addStartTag(tag: string, attributes: Record<string, string>): void {
    this.#text.add(`<${tag}`);
    for (const [name, value] of Object.entries(attributes)) {
      this.#text.add(` ${name}="`);
      this.#text.addEscaped(value, /"/g);
      this.#text.add('"');
    }
    this.#text.add(">");
  }

  #refuse(cause: string): never {
    throw damaged(`${this.#here()},`, cause);
  }
}

function noteOther(entry: XmlEntry | undefined, path: string, text: string): void {
  if (!entry || entry.others.get(path) || entry.others.size >= IMPORT_LIMITS.fields) return;
  entry.others.set(path, /\S/.test(text));
}

function noteAttributes({ role, entry, path }: Frame, attributes: Record<string, string>): void {
  for (const [name, value] of Object.entries(attributes)) {
    const isTaken = name.startsWith("xmlns") || (role === "entry" && ID.test(name));
    if (!isTaken) noteOther(entry, `${path}@${name}`.slice(0, LONGEST_PATH), value);
  }
}

/** A copy for keeping. A slice of a string would keep that whole piece of the file in memory. */
function detached(text: string): string {
  return Buffer.from(text).toString();
}
