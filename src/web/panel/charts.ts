import type { Bucket } from "../../moderation/dashboard.ts";

/** Each bar is one unit wide, less a gap. */
export interface Chart
  extends Record<"name" | "label" | "first" | "last", string>,
    Record<"highest" | "total" | "width", number> {
  bars: { period: string; count: number; x: number; y: number; height: number }[];
}

const HEIGHT = 100;
const SERIES = [
  ["notes", "Notes"],
  ["flags", "Flags"],
  ["removals", "Removals"],
] as const;

export function chartsOf(activity: Bucket[]): Chart[] {
  return SERIES.map(([name, label]) => {
    const counts = activity.map((bucket) => bucket[name]);
    const highest = Math.max(...counts);
    return {
      name,
      label,
      highest,
      total: counts.reduce((sum, count) => sum + count, 0),
      width: activity.length,
      first: activity[0]?.period ?? "",
      last: activity.at(-1)?.period ?? "",
      bars: activity.map(({ period, [name]: count }, x) => {
        const height = count === 0 ? 0 : Math.max(2, Math.round((HEIGHT * count) / highest));
        return { period, count, x, y: HEIGHT - height, height };
      }),
    };
  });
}
