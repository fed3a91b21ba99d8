import type { Context } from "../core/context.ts";
import type { Database } from "../ledger/database.ts";
import { sha256 } from "../system/digest.ts";
import { requireScanner } from "./site-pages.ts";
import { sketchOf } from "./sketch.ts";

// The texts of the site's pages, by digest. They are not in the ledger, which would keep every version for ever.

export function storeTexts(context: Context, texts: string[]): { stored: number } {
  requireScanner(context);
  let stored = 0;
  for (const text of texts) {
    const row = [sha256(text), sketchOf(text), text];
    stored += context.db.run("INSERT OR IGNORE INTO page_texts VALUES (?, ?, ?)", ...row);
  }
  return { stored };
}

export function hasText(db: Database, digest: string): boolean {
  return db.value("SELECT 1 FROM page_texts WHERE digest = ?", digest) === 1;
}

export function readText(db: Database, digest: string): string | undefined {
  return db.value("SELECT text FROM page_texts WHERE digest = ?", digest);
}

export function readSketch(db: Database, digest: string | undefined): Buffer | null {
  return db.value("SELECT sketch FROM page_texts WHERE digest = ?", digest) ?? null;
}

export function dropUnusedTexts(db: Database): void {
  db.run(
    `DELETE FROM page_texts WHERE digest IN (
       SELECT digest FROM page_texts EXCEPT SELECT value FROM site_pages, json_each(digests))`,
  );
}
