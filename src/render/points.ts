/** Points as people are shown them: to two places. */
export function short(points: number): number {
  return Number(points.toFixed(2));
}
