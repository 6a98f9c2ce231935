import { systemClock } from "./clock.ts";

const INTERVAL_MS = 2_000;

/** Reports at most every 2 seconds, and unless `atOnce`, not at all for work that takes less. */
export function atIntervals<Args extends unknown[]>(
  report: (...args: Args) => void,
  atOnce = false,
): (...args: Args) => void {
  let last = atOnce ? 0 : systemClock.now();
  return (...args) => {
    if (systemClock.now() - last < INTERVAL_MS) return;
    last = systemClock.now();
    report(...args);
  };
}
