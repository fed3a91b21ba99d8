import { z } from "zod";
import { defineEvent } from "../ledger/events.ts";

/** Erasable: `blocked`, the address. */
export const blockAdded = defineEvent(
  "block.added",
  z.object({ account: z.int().nullable(), group: z.int(), forGood: z.boolean() }),
  (db, { account, group, forGood }, { seq }) => {
    db.run("INSERT INTO blocks VALUES (?, ?, ?, ?, 1)", seq, account, group, Number(forGood));
  },
);

export const blockSwitched = defineEvent(
  "block.switched",
  z.object({ block: z.int(), active: z.boolean() }),
  (db, { block, active }) => {
    db.run("UPDATE blocks SET active = ? WHERE id = ?", Number(active), block);
  },
);
