import type { Database } from "../ledger/database.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { renderNote } from "../render/note.ts";
import { RENDERER_VERSION } from "../render/version.ts";
import type { Note } from "./note.ts";

const KEPT_DESCRIPTIONS = 1000;

/** Renders each version of a note once. What it renders is kept by the next `save`. */
export class HtmlCache {
  readonly #ledger: Ledger;
  readonly #descriptions = new Map<string, string>();
  #unsaved = new Map<number, string>();

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
  }

  get unsaved(): number {
    return this.#unsaved.size;
  }

  htmlOf({ textSeq, markup }: Note, text: string): string {
    // The latest state serves any snapshot, because a version's text never changes.
    const known =
      this.#unsaved.get(textSeq) ??
      this.#ledger.db.value<string>(
        "SELECT html FROM note_html WHERE text_seq = ? AND renderer = ?",
        textSeq,
        RENDERER_VERSION,
      );
    if (known !== undefined) return known;
    const html = renderNote(text, markup);
    this.#unsaved.set(textSeq, html);
    return html;
  }

  /** For a group's description, which is the same on each of its many pages. */
  htmlOfMarkdown(text: string): string {
    if (this.#descriptions.size > KEPT_DESCRIPTIONS) this.#descriptions.clear();
    const html = this.#descriptions.get(text) ?? renderNote(text, "markdown");
    this.#descriptions.set(text, html);
    return html;
  }

  async save(): Promise<void> {
    const rendered = this.#unsaved;
    if (rendered.size === 0) return;
    this.#unsaved = new Map();
    const store = (db: Database) => {
      for (const [seq, html] of rendered) {
        // Only while the text itself is still there: a cache must not outlive an erasure.
        db.run(
          `INSERT OR REPLACE INTO note_html (text_seq, renderer, html)
           SELECT seq, :renderer, :html FROM contents WHERE seq = :seq AND field = 'text'`,
          { seq, html, renderer: RENDERER_VERSION },
        );
      }
    };
    await this.#ledger.write(({ db }) => store(db), { actor: null });
  }
}
