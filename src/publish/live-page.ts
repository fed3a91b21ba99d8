import type { Caller } from "../core/context.ts";
import type { Database } from "../ledger/database.ts";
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

export function renderLive(publisher: Publisher, request: LiveRequest, db?: Database): Buffer {
  const { page: key, caller, section } = request;
  const page = readPage({ ...publisher.pageSource(db), caller }, key);
  return Buffer.from(
    section ? publisher.renderer(key).section(page, section) : JSON.stringify(page),
  );
}
