import type { Clock } from "../ports/clock.ts";

/** Below this, a read is simply made again. */
const WORTH_KEEPING_MS = 200;
const KEPT_PER_COST = 10;
const MAX_KEPT_MS = 60_000;

/** Keeps the result of a read of the whole fleet for ten times as long as it took, if that is long. */
export class SlowReadCache<Result> {
  #kept: { key: string; result: Promise<Result>; from: number; until: number } | undefined;

  constructor(private readonly clock: Clock) {}

  get(key: string, read: () => Promise<Result>): Promise<Result> {
    const now = this.clock.now();
    const earlier = this.#kept;
    if (earlier?.key === key && now >= earlier.from + WORTH_KEEPING_MS && now < earlier.until) {
      return earlier.result;
    }
    const kept = this.#kept = { key, result: read(), from: now, until: Infinity };
    kept.result.then(() => {
      const cost = this.clock.now() - now;
      const worthKeeping = cost >= WORTH_KEEPING_MS;
      kept.until = worthKeeping ? now + cost + Math.min(cost * KEPT_PER_COST, MAX_KEPT_MS) : 0;
    }, () => kept.until = 0);
    return kept.result;
  }
}
