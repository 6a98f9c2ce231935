import type { DatabaseSync } from "node:sqlite";
import { clearImmediate, setImmediate } from "node:timers";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { systemClock } from "../system/clock.ts";
import { CommitPace } from "./commit-pace.ts";
import { isDamage } from "./log-database.ts";

const MAX_WRITES_PER_COMMIT = 512;
/** Another process's lock is waited for between turns of the event loop, never within one. */
const LOCK_RETRY_MS = 2;
const LOCK_PATIENCE_MS = 5_000;

/** A write turns itself down by returning an error before it changes anything. */
type Write<Result> = () => Result | Error;

interface Queued {
  write: Write<unknown>;
  settle: PromiseWithResolvers<unknown>;
}

/** Gathers the writes of one turn of the event loop into one transaction, and so one fsync. */
export class GroupCommit {
  readonly #queue: Queued[] = [];
  #cancelNext: (() => void) | undefined;
  readonly #pace = new CommitPace();
  #isLingering = false;
  #closed = false;
  /** Once the file is found damaged, nothing more is written to it. */
  #damage: unknown;
  #lockedSince: number | undefined;
  /** Why the last commit failed, or null. */
  problem: string | null = null;

  constructor(private readonly database: DatabaseSync) {}

  /** A write to an `unhurried` stream may wait a moment for others. */
  run<Result>(write: Write<Result>, unhurried?: string): Promise<Result> {
    if (this.#closed) return Promise.reject(new Refusal("unavailable", "The event log is closed"));
    const settle = Promise.withResolvers<unknown>();
    this.#queue.push({ write, settle });
    this.#schedule(
      unhurried ? this.#pace.waitFor(unhurried, this.#queue.length, performance.now()) : 0,
    );
    return settle.promise as Promise<Result>;
  }

  close(): void {
    this.#closed = true;
    this.#cancelNext?.();
    while (this.#queue.length > 0) this.#commitGroup();
  }

  #schedule(waitMs = 0): void {
    if (this.#cancelNext && (waitMs > 0 || !this.#isLingering)) return;
    this.#cancelNext?.();
    this.#isLingering = waitMs > 0;
    const commit = (): void => {
      this.#cancelNext = undefined;
      this.#commitGroup();
      if (this.#queue.length > 0) this.#schedule();
    };
    if (this.#lockedSince === undefined && waitMs === 0) {
      const immediate = setImmediate(commit);
      this.#cancelNext = () => clearImmediate(immediate);
    } else this.#cancelNext = systemClock.after(waitMs || LOCK_RETRY_MS, commit);
  }

  /** False if the write lock is held elsewhere and is still worth waiting for. */
  #begin(): boolean {
    try {
      const mayBlock = this.#closed && !this.problem;
      this.database.exec(`${mayBlock ? "" : "PRAGMA busy_timeout = 0;"} BEGIN IMMEDIATE`);
      this.#lockedSince = undefined;
      return true;
    } catch (error) {
      if (this.#closed || !messageOf(error).includes("locked")) throw error;
      this.#lockedSince ??= performance.now();
      if (performance.now() - this.#lockedSince < LOCK_PATIENCE_MS) return false;
      throw error;
    } finally {
      this.database.exec(`PRAGMA busy_timeout = ${LOCK_PATIENCE_MS}`);
    }
  }

  #commitGroup(): void {
    const group = this.#queue.slice(0, MAX_WRITES_PER_COMMIT);
    let outcomes: unknown[];
    try {
      if (this.#damage) throw this.#damage;
      if (!this.#begin()) return;
      outcomes = group.map(({ write }) => write());
      this.database.exec("COMMIT");
      this.#pace.noteCommit(performance.now());
      this.problem = null;
    } catch (error) {
      if (this.database.isTransaction) this.database.exec("ROLLBACK");
      if (isDamage(error)) this.#damage = error;
      this.problem = `The event log cannot be written: ${messageOf(error)}`;
      outcomes = group.map(() => new Refusal("unavailable", this.problem!));
    }
    this.#queue.splice(0, group.length);
    group.forEach(({ settle }, index) => {
      const outcome = outcomes[index];
      if (outcome instanceof Error) settle.reject(outcome);
      else settle.resolve(outcome);
    });
  }
}
