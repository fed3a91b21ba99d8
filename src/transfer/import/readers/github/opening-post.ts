import { percentDecode } from "../../../../bundle/page-key.ts";
import { IMPORT_LIMITS } from "../../limits.ts";
import { withPlainLineEnds } from "../text.ts";
import { hasBody, type Json, loginOf, textIn } from "./values.ts";

/** What a thread's title and opening post say of it. */
export interface Opening {
  /** A URL, with or without its host. */
  page: string | undefined;
  /** False for a person's thread that bears no mark of a page, such as a bug report. */
  isForPage: boolean;
  /** Whether a person wrote the opening post. */
  isNote: boolean;
}

const WIDGET = /^(app\/)?(giscus|utterances)(-bot|\[bot\])?$/;
const OTHER_BOT = /^app\/|\[bot\]$|^github-actions$/;
/** In its strict mode, giscus finds a thread by this hash of the title. */
const STRICT_HASH = /<!-- sha1: \w+ -->/;
/** Both widgets write a heading, the page's description and its URL. utterances makes that a link. */
const WIDGET_POST = /^(# .*\n+(.+\n+)?)?(https?:\/\/\S+|\[https?:\/\/\S+\))$/;
const URL_TITLE = /^https?:\/\/\S+$/;
/** A title such as `CI/CD` has a slash too, but paths seldom start in capitals. */
const PATH_TITLE = /^(index|[^\sA-Z/]*\/\S*|\S+\/)$/;

export function openingOf(thread: Json): Opening {
  const title = (textIn(thread, "title") ?? "").slice(0, IMPORT_LIMITS.value).trim();
  const written = (textIn(thread, "body", "bodyText") ?? "").slice(0, IMPORT_LIMITS.value);
  const body = withPlainLineEnds(written).replace(STRICT_HASH, "").trim();
  const login = loginOf(thread)?.trim().toLowerCase() ?? "";
  const isGenerated = WIDGET.test(login) || (body.startsWith("#") && WIDGET_POST.test(body));
  const isTitledAsPage = URL_TITLE.test(title) || PATH_TITLE.test(title);
  const isOnlyTitle = !hasBody(thread) && !("author" in thread || "user" in thread);
  const isForPage = isGenerated || isTitledAsPage || isOnlyTitle || STRICT_HASH.test(written);
  const isNote = !isGenerated && !OTHER_BOT.test(login) && body !== "" && !WIDGET_POST.test(body);
  if (!isForPage) return { page: undefined, isForPage, isNote };

  // A person's post may link to anything. A widget's has the page's whole URL, which a title lacks.
  const link = isNote && isTitledAsPage ? undefined : lastLinkIn(body);
  // When a page moves, its thread is given the new path as its title, and the post stays as it was.
  const isRenamed = isTitledAsPage && !percentDecode(body).includes(percentDecode(title));
  const page = link === undefined || isRenamed ? pageInTitle(title) : link;
  return { page, isForPage, isNote };
}

function lastLinkIn(body: string): string | undefined {
  const lastLine = body.slice(body.lastIndexOf("\n") + 1);
  const [, target] = lastLine.match(/\]\((https?:\/\/\S+)\)$/) ?? [];
  return target ?? lastLine.match(/^https?:\/\/\S+$/)?.[0];
}

/** The widgets drop a path's first slash and its extension, and call the root `index`. */
function pageInTitle(title: string): string | undefined {
  if (URL_TITLE.test(title)) return title;
  if (!/^\S+$/.test(title)) return undefined;
  return `/${title.replace(/^\//, "").replace(/(^|\/)index$/, "$1")}`;
}
