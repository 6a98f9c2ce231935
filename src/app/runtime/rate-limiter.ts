import type { Clock } from "../ports/clock.ts";

export interface Rate {
  burst: number;
  /** How long one unit takes to come back. */
  refillMs: number;
}

const MAX_KEYS = 100_000;

/** A token bucket for each key. Past `MAX_KEYS`, the one unused for longest is forgotten. */
export class RateLimiter {
  readonly #buckets = new Map<string, { used: number; time: number }>();

  constructor(private readonly clock: Clock, private readonly rate: Rate) {}

  /** How long until one unit is available; 0 if one is now. */
  delay(key: string): number {
    return this.#timeToRefill(this.#used(key) + 1);
  }

  /** Takes one unit if there is one. */
  take(key: string): boolean {
    if (this.delay(key) > 0) return false;
    this.spend(key, 1);
    return true;
  }

  /** Takes units even into debt, and says how long the debt lasts. A negative cost refunds. */
  spend(key: string, cost: number): number {
    const used = Math.max(0, this.#used(key) + cost);
    this.#buckets.delete(key);
    this.#buckets.set(key, { used, time: this.clock.now() });
    if (this.#buckets.size > MAX_KEYS) this.#buckets.delete(this.#buckets.keys().next().value!);
    return this.#timeToRefill(used);
  }

  #used(key: string): number {
    const bucket = this.#buckets.get(key);
    if (!bucket) return 0;
    const now = this.clock.now();
    // If the clock was set back, refilling goes on from the new time.
    bucket.time = Math.min(bucket.time, now);
    return Math.max(0, bucket.used - (now - bucket.time) / this.rate.refillMs);
  }

  #timeToRefill(used: number): number {
    return Math.max(0, Math.ceil((used - this.rate.burst) * this.rate.refillMs));
  }
}
