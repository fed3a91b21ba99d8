import type { Caller } from "../core/context.ts";
import { readPage } from "../notes/page.ts";
import type { Publisher } from "./publisher.ts";
import type { SectionOptions } from "./renderer.ts";

/** One reader's request for a page as it is now. It is plain data, so another thread can answer it. */
export interface LiveRequest {
  page: string;
  caller: Caller;
  /** Asks for the page's section. Without it, the answer is the page's JSON. */
  section?: SectionOptions;
}

export function renderLive(publisher: Publisher, request: LiveRequest): Buffer {
  const { page: key, caller, section } = request;
  const source = { ...publisher.pageSource(), caller };
  // As one transaction, it sees one revision.
  const page = source.db.atomically(() => readPage(source, key));
  return Buffer.from(
    section ? publisher.renderer(key).section(page, section) : JSON.stringify(page),
  );
}
