import type { DatabaseSync } from "node:sqlite";
import { clearImmediate, setImmediate } from "node:timers";
import { messageOf, Refusal } from "../../domain/errors.ts";

const MAX_WRITES_PER_COMMIT = 512;

/** A write turns itself down by returning an error before it changes anything. */
type Write<Result> = () => Result | Error;

interface Queued {
  write: Write<unknown>;
  settle: PromiseWithResolvers<unknown>;
}

/** Gathers the writes of one turn of the event loop into one transaction, and so one fsync. */
export class GroupCommit {
  readonly #queue: Queued[] = [];
  #scheduled: ReturnType<typeof setImmediate> | undefined;
  #closed = false;
  /** Why the last commit failed, or null. */
  problem: string | null = null;

  constructor(private readonly database: DatabaseSync, private readonly onCommit: () => void) {}

  run<Result>(write: Write<Result>): Promise<Result> {
    if (this.#closed) return Promise.reject(new Refusal("unavailable", "The event log is closed"));
    const settle = Promise.withResolvers<unknown>();
    this.#queue.push({ write, settle });
    this.#schedule();
    return settle.promise as Promise<Result>;
  }

  close(): void {
    this.#closed = true;
    clearImmediate(this.#scheduled);
    while (this.#queue.length > 0) this.#commitGroup();
  }

  #schedule(): void {
    this.#scheduled ??= setImmediate(() => {
      this.#scheduled = undefined;
      this.#commitGroup();
      if (this.#queue.length > 0) this.#schedule();
    });
  }

  #commitGroup(): void {
    const group = this.#queue.splice(0, MAX_WRITES_PER_COMMIT);
    let outcomes: unknown[];
    try {
      this.database.exec("BEGIN IMMEDIATE");
      outcomes = group.map(({ write }) => write());
      this.database.exec("COMMIT");
      this.problem = null;
    } catch (error) {
      if (this.database.isTransaction) this.database.exec("ROLLBACK");
      this.problem = `The event log cannot be written: ${messageOf(error)}`;
      outcomes = group.map(() => new Refusal("unavailable", this.problem!));
    }
    group.forEach(({ settle }, index) => {
      const outcome = outcomes[index];
      if (outcome instanceof Error) settle.reject(outcome);
      else settle.resolve(outcome);
    });
    this.onCommit();
  }
}
