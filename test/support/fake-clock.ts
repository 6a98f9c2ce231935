export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Starts at the real time, so that certificates made under it pass real TLS. */
export class FakeClock {
  time = Date.now();
  timers = new Set();

  now = () => this.time;

  after = (milliseconds, callback) => {
    const timer = { due: this.time + milliseconds, callback };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  };

  /** Moves in one jump, so a repeating timer fires once however far that is. */
  advance(milliseconds) {
    this.time += milliseconds;
    for (const timer of [...this.timers].sort((a, b) => a.due - b.due)) {
      if (timer.due <= this.time && this.timers.delete(timer)) timer.callback();
    }
  }

  /** Moves the date without firing timers, as when the system clock is set. */
  step(milliseconds) {
    this.time += milliseconds;
    for (const timer of this.timers) timer.due += milliseconds;
  }
}
