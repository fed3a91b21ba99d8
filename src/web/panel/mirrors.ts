import type { MirrorStatus } from "../../mirror-watch/status.ts";
import type { PanelVisit } from "./panel.ts";
import { ago } from "./technical-state.ts";
import type { MirrorRow } from "./views/overview.ts";

export function mirrorRows(visit: PanelVisit, mirrors: MirrorStatus[]): MirrorRow[] {
  const when = (time: string): string => ago(visit, visit.reading.now - Date.parse(time));
  const say = (key: string, values = {}): string => visit.say(`mirror.${key}`, values);
  return mirrors.map(({ url, state, revisionsBehind, since, lookedAt, overdue }) => ({
    url,
    label: say(state ?? "unknown"),
    isFault: overdue,
    details: [
      revisionsBehind && say("lacks", { count: revisionsBehind }),
      since && say("since", { when: when(since) }),
      lookedAt && say("lookedAt", { when: when(lookedAt) }),
    ]
      .filter(Boolean)
      .join(" "),
  }));
}
