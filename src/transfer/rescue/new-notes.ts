import type { PublicNote } from "../../bundle/page.ts";
import type { Context } from "../../core/context.ts";
import { describeNote } from "../../notes/description.ts";
import { noteImported } from "../../notes/imported.ts";
import type { Markup } from "../../notes/note.ts";
import { NOT_ON_MIRROR, noteAttributed } from "../../notes/rescued.ts";
import { renderNote } from "../../render/note.ts";
import { accountOf, staffMarkOf } from "./authors.ts";
import type { Job } from "./job.ts";
import type { Showing } from "./shown.ts";

/** One way of rendering a text. The system that a note came from says whether it was converted from HTML. */
interface Rendering {
  markup: Markup;
  system: "mirrornotes" | "converted";
}

const PLAIN: Rendering = { markup: "plain", system: "mirrornotes" };
const MARKDOWN: Rendering = { markup: "markdown", system: "mirrornotes" };
const CONVERTED: Rendering = { markup: "markdown", system: "converted" };

/** Adds a note as it was first posted. A placeholder becomes a removed note without a text. */
export function addNote(context: Context, { page, note, standing }: Showing, job: Job): void {
  const { id, replyTo, author, handle, trusted, kind, quote, docsVersion } = note;
  const { markup, system } = renderingOf(note);
  context.append(
    noteImported,
    {
      id,
      page,
      replyTo,
      ...standing,
      markup,
      origin: `${system}:${id}:${standing.postedAt}`,
      status: note.removed ? "removed" : "visible",
      reason: note.removed && NOT_ON_MIRROR,
    },
    { text: note.text ?? "", name: author === handle ? null : author },
  );
  const account = accountOf(context, handle, job);
  if (account !== null || trusted) context.append(noteAttributed, { id, account, trusted });
  const staffOf = note.staff ? staffMarkOf(context, account, page) : null;
  describeNote(context, id, { kind: kind ?? "tip", quote, docsVersion, staffOf });
}

/** A page's JSON does not name the markup, so this looks for the one that gives the same HTML. */
function renderingOf({ text, html }: PublicNote): Rendering {
  if (text === null || html === null) return MARKDOWN;
  // Told by its class, which holds even if this release renders the text a little differently.
  if (html.startsWith('<pre class="mn-plain"')) return PLAIN;
  const isConverted =
    text.includes("\\") &&
    renderNote(text, "markdown") !== html &&
    renderNote(text, "markdown", true) === html;
  return isConverted ? CONVERTED : MARKDOWN;
}
