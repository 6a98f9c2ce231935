/**
 * Finds how much of the log an instant takes in, from the events' times in log order. Clocks differ
 * between nodes and get set, so times are not in order. The cut starts at the event stamped last up
 * to the instant, and runs on to just before the next one stamped after it. So it is always a state
 * that existed, and one wild time hides nothing else.
 */
export class Cut {
  /** How many events are in. */
  length = 0;
  #seen = 0;
  #latest = -Infinity;

  constructor(private readonly instant: number) {}

  add(time: number): void {
    const continues = this.length === this.#seen++;
    if (time > this.instant || (time < this.#latest && !continues)) return;
    this.#latest = Math.max(this.#latest, time);
    this.length = this.#seen;
  }
}
