import { nameOfPerson } from "../accounts/networks.ts";
import { eventsWhere } from "../core/actions.ts";
import type { Reading } from "../core/context.ts";
import { isOf } from "../ledger/events.ts";
import { DAY } from "../system/time.ts";
import { ipOf } from "./authorship.ts";
import { requireNote } from "./note.ts";
import { notePosted } from "./post.ts";
import { voteCast } from "./votes.ts";

const RECENT_EVENTS = 500;
const RECENT = 7 * DAY;
/** Fewer may well be one keen reader's. */
const LEAST_WRITES = 10;

export interface CrowdedIp {
  ip: string;
  writes: number;
  of: number;
}

/** The IP address that made most of the recent notes and anonymous votes, as an unlisted proxy's would. */
export function crowdedIp(reading: Reading): CrowdedIp | undefined {
  const { db, now } = reading;
  const events = eventsWhere(db, "seq > (SELECT max(seq) FROM events) - :count AND at > :since", {
    count: RECENT_EVENTS,
    since: now - RECENT,
  });
  const ips = events.flatMap((event) => {
    if (isOf(notePosted, event)) return ipOf(db, requireNote(db, event.data.id)) ?? [];
    const isAnonymousVote = isOf(voteCast, event) && event.actor === null;
    return (isAnonymousVote && nameOfPerson(reading, event.data.voter)) || [];
  });
  const counts = new Map<string, number>();
  for (const ip of ips) counts.set(ip, (counts.get(ip) ?? 0) + 1);
  const [ip, writes = 0] = [...counts].find(([, count]) => count > ips.length / 2) ?? [];
  return ip !== undefined && writes >= LEAST_WRITES ? { ip, writes, of: ips.length } : undefined;
}
