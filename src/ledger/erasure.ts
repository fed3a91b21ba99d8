import { z } from "zod";
import type { EventType } from "./events.ts";

/** Tells `verify` that these contents are missing on purpose. */
export const contentErased: EventType<{ contents: [seq: number, field: string][] }> = {
  name: "content.erased",
  schema: z.object({ contents: z.array(z.tuple([z.int(), z.string()])) }),
  derive(db, { contents }) {
    for (const [seq, field] of contents) db.run("INSERT INTO erasures VALUES (?, ?)", seq, field);
  },
};
