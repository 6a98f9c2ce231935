import type { Cancel, Clock } from "../app/ports/clock.ts";

/** Runs an AP's applies one after another. Each takes `durationMs`, and acts when it ends. */
export class ApplyQueue {
  durationMs = 0;
  readonly #waiting: (() => void)[] = [];
  #cancel: Cancel | undefined;

  constructor(private readonly clock: Clock) {}

  add(apply: () => void): void {
    if (this.#waiting.push(apply) === 1) this.#startNext();
  }

  clear(): void {
    this.#cancel?.();
    this.#waiting.length = 0;
  }

  #startNext(): void {
    const end = (): void => {
      this.#waiting.shift()!();
      if (this.#waiting.length > 0) this.#startNext();
    };
    if (this.durationMs === 0) end();
    else this.#cancel = this.clock.after(this.durationMs, end);
  }
}
