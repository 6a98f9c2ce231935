import pLimit, { type LimitFunction } from "p-limit";
import { messageOf } from "../../domain/shared/errors.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import type { Cancel } from "../ports/clock.ts";
import type { Services } from "./services.ts";

const CONCURRENCY = 64;
const RETRY_MS = 5_000;
/** A timer holds 24 days at most, and a clock may be set meanwhile. */
const MAX_WAIT_MS = 86_400_000;

/** Brings one thing to its expected state. May return the time at which to look again. */
export type Reconcile = (key: string, cause: NewEvent | undefined) => Promise<number | void>;

/**
 * Runs a reactor. A reactor looks at state, never at history, so it needs no checkpoint, replay
 * cannot set it off, and any number of changes to one key cost one run.
 */
export class Reconciler {
  readonly #limit: LimitFunction;
  readonly #due = new Map<string, NewEvent | undefined>();
  readonly #runs = new Map<string, Promise<void>>();
  readonly #timers = new Map<string, Cancel>();
  #stopped = false;

  constructor(
    private readonly name: string,
    private readonly services: Pick<Services, "clock" | "log">,
    private readonly reconcile: Reconcile,
    concurrency = CONCURRENCY,
  ) {
    this.#limit = pLimit(concurrency);
  }

  check(key: string, cause?: NewEvent): void {
    if (this.#stopped) return;
    this.#due.set(key, cause ?? this.#due.get(key));
    if (!this.#runs.has(key)) this.#runs.set(key, this.#limit(() => this.#run(key)));
  }

  /** Looks after a delay, in place of any look that was planned. */
  checkIn(delay: number, key: string, cause?: NewEvent): void {
    if (delay === 0) this.check(key, cause);
    else if (!this.#stopped) this.#plan(delay, key, cause);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all(this.#runs.values());
    for (const cancel of this.#timers.values()) cancel();
  }

  #plan(delay: number, key: string, cause: NewEvent | undefined): void {
    this.#timers.get(key)?.();
    this.#timers.set(
      key,
      this.services.clock.after(Math.min(delay, MAX_WAIT_MS), () => this.check(key, cause)),
    );
  }

  async #run(key: string): Promise<void> {
    while (this.#due.has(key) && !this.#stopped) {
      const cause = this.#due.get(key);
      this.#due.delete(key);
      this.#timers.get(key)?.();
      this.#timers.delete(key);
      const delay = await this.#attempt(key, cause);
      if (delay === undefined) continue;
      this.#plan(delay, key, cause);
    }
    this.#runs.delete(key);
  }

  async #attempt(key: string, cause: NewEvent | undefined): Promise<number | undefined> {
    const { clock, log } = this.services;
    try {
      const again = await this.reconcile(key, cause);
      return typeof again === "number" ? Math.max(0, again - clock.now()) : undefined;
    } catch (error) {
      log.error("A reactor failed; retrying", { reactor: this.name, key, error: messageOf(error) });
      return RETRY_MS;
    }
  }
}
