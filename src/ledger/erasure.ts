import { z } from "zod";
import { defineEvent } from "./events.ts";

/** Tells `verify` that these contents are missing on purpose. */
export const contentErased = defineEvent(
  "content.erased",
  z.object({ contents: z.array(z.tuple([z.int(), z.string()])) }),
  (db, { contents }) => {
    for (const [seq, field] of contents) db.run("INSERT INTO erasures VALUES (?, ?)", seq, field);
  },
);
