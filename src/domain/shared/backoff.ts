/** A wait that starts at `first`, doubles so many times, and stops growing at `most`. */
export function doubled(first: number, times: number, most: number): number {
  return Math.min(first * 2 ** times, most);
}
