/** A commit costs more than the report in it, so reports that trickle in share this many a second. */
const INTERVAL_MS = 50;
const BURST = 20;
/** So many writes are worth a commit of their own. */
const FULL_GROUP = 64;
/** A stream that was written this recently may have a backlog, which must not wait for each write. */
const RECENT_MS = 500;

/** Says how long a write that nobody waits for may be kept back, in the hope of company. */
export class CommitPace {
  /** When the commits so far would have ended, had they come at the steady pace. */
  #paidUntil = 0;
  #recent = new Set<string>();
  #earlier = new Set<string>();
  #turnedAt = 0;

  noteCommit(now: number): void {
    this.#paidUntil = Math.min(Math.max(this.#paidUntil, now), now + BURST * INTERVAL_MS) +
      INTERVAL_MS;
  }

  waitFor(stream: string, queued: number, now: number): number {
    if (now - this.#turnedAt > RECENT_MS) {
      [this.#earlier, this.#recent, this.#turnedAt] = [this.#recent, new Set(), now];
    }
    const isBusy = this.#recent.has(stream) || this.#earlier.has(stream);
    this.#recent.add(stream);
    return isBusy || queued >= FULL_GROUP
      ? 0
      : Math.max(0, this.#paidUntil - BURST * INTERVAL_MS - now);
  }
}
