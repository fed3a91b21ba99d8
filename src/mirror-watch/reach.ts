import { z } from "zod";
import type { Instance } from "../instance/instance.ts";
import { remotesOf } from "../publish/remote.ts";
import { revisionsPushed } from "../publish/remote-state.ts";
import { lastLook } from "./last-look.ts";
import { mirrorsOf } from "./mirror.ts";
import type { Takedown } from "./takedowns.ts";

/** For each mirror and remote, whether a removal or an erasure has got there. */
export const reachSchema = z.array(
  z.object({
    url: z.string(),
    kind: z.enum(["mirror", "remote"]),
    reached: z.boolean().describe("Whether its files are known to be without it."),
    inHistory: z
      .boolean()
      .describe("True if a remote's files have an erasure, and its history not."),
  }),
);
export type Reach = z.infer<typeof reachSchema>;

/** From the last look at each mirror, and the last push to each remote. Empty without a takedown. */
export function reachOf(instance: Instance, takedown: Takedown | undefined): Reach {
  if (!takedown) return [];
  const { db } = instance.ledger;
  const mirrors = mirrorsOf(instance.config()).map((mirror): Reach[number] => {
    const reached = (lastLook(db, mirror)?.reached ?? 0) >= takedown.revision;
    return { url: mirror.url, kind: "mirror", reached, inHistory: false };
  });
  const remotes = remotesOf(instance).map((remote): Reach[number] => {
    const { files, history } = revisionsPushed(db, remote);
    const reached = files >= takedown.revision;
    const inHistory = reached && history < (takedown.erasure ?? 0);
    return { url: remote.name, kind: "remote", reached, inHistory };
  });
  return [...mirrors, ...remotes];
}

export function describeReach(reach: Reach): string[] {
  return reach.map(({ url, kind, reached, inHistory }) => {
    if (!reached) return `Not known to be gone from the ${kind} ${url}`;
    return inHistory
      ? `Gone from the files, but still in the history, of the ${kind} ${url}`
      : `Gone from the ${kind} ${url}`;
  });
}
