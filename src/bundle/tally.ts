/** A note's votes, as readers are shown them. */
export interface Tally {
  score: string;
  votes: number;
  percent: number;
}

export function tally(up: number, down: number): Tally {
  const votes = up + down;
  const sign = ["−", "", "+"][Math.sign(up - down) + 1];
  return {
    score: `${sign}${Math.abs(up - down)}`,
    votes,
    percent: votes === 0 ? 0 : Math.round((100 * up) / votes),
  };
}
