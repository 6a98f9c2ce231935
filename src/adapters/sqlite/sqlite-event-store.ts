import type { DatabaseSync } from "node:sqlite";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Cancel, Clock } from "../../app/ports/clock.ts";
import type * as port from "../../app/ports/event-store.ts";
import type { Logger } from "../../app/ports/logger.ts";
import { every } from "../../app/runtime/timing.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import type { NewEvent, Position, RecordedEvent } from "../../domain/shared/event.ts";
import { TIERS } from "../../domain/kpis/tiers.ts";
import {
  categoryOf,
  CLIENTS_CATEGORY,
  MESSAGES_CATEGORY,
  PINGS_CATEGORY,
} from "../../domain/streams.ts";
import { systemClock } from "../system/clock.ts";
import { GroupCommit } from "./group-commit.ts";
import { openLogDatabase, openLogForReading } from "./log-database.ts";
import { LogReader } from "./log-reader.ts";
import { encodeAppend, LogWriter } from "./log-writer.ts";

/** What APs report, and what is made of it. No request waits for these. */
const REPORTED = [
  MESSAGES_CATEGORY,
  PINGS_CATEGORY,
  CLIENTS_CATEGORY,
  ...TIERS.map(({ category }) => category),
];

const BATCH_SIZE = 500;
/** How soon a subscription sees what another process wrote to the same file. */
const POLL_MS = 50;
const FIRST_SWEEP_MS = 60_000;
const SWEEP_INTERVAL_MS = 3_600_000;
const SWEEP_STEP = 200;

export interface SqliteEventStoreOptions {
  path: string;
  clock: Clock;
  log: Logger;
  readOnly?: boolean;
}

export class SqliteEventStore implements port.EventStore {
  readonly #database: DatabaseSync;
  readonly #writer: LogWriter;
  readonly #reader: LogReader;
  readonly #commits: GroupCommit;
  /** Each with the categories that it waits for. */
  readonly #sleepers = new Map<() => void, string[]>();
  #cancelSweep: Cancel;
  #closed = false;

  constructor(private readonly options: SqliteEventStoreOptions) {
    this.#database = (options.readOnly ? openLogForReading : openLogDatabase)(options.path);
    this.#writer = new LogWriter(this.#database);
    this.#reader = new LogReader(this.#database);
    this.#commits = new GroupCommit(this.#database);
    this.#cancelSweep = options.readOnly ? () => {} : this.#sweepAfter(FIRST_SWEEP_MS);
  }

  async append(
    stream: string,
    events: NewEvent[],
    expected: port.ExpectedRevision,
  ): Promise<port.AppendResult> {
    const encoded = encodeAppend(stream, events);
    const { clock } = this.options;
    // A conflict may be with another process's write, which the caller then waits for.
    const write = () => this.#writer.append(stream, encoded, expected, clock.now());
    return await this.#commits.run(
      write,
      REPORTED.includes(categoryOf(stream)) ? stream : undefined,
    )
      .finally(() => this.#wakeSubscriptions(stream));
  }

  // Reads give the event loop a turn, so that a long scan of many reads starves nobody.
  async read(stream: string, options: port.ReadOptions<number>): Promise<RecordedEvent[]> {
    await nextTurn();
    // The reader may go on to wait for what it finds, which another process may have written.
    this.#wakeSubscriptions(stream);
    return this.#reader.stream(stream, options, this.options.clock.now());
  }

  async readAll(options: port.ReadOptions<Position>): Promise<RecordedEvent[]> {
    await nextTurn();
    return this.#reader.all(options);
  }

  async *subscribe(options: port.SubscribeOptions): AsyncIterable<port.EventBatch> {
    const { categories, signal } = options;
    let { after } = options;
    let caughtUp = false;
    while (!signal.aborted && !this.#closed) {
      const seen = this.#reader.othersCommits();
      const { events, isFull } = this.#reader.categories(categories, after, BATCH_SIZE);
      if (events.length === 0 && caughtUp) {
        await this.#nextCommit(categories, seen, signal);
        continue;
      }
      after = events.at(-1)?.position ?? after;
      caughtUp ||= !isFull;
      yield { events, caughtUp };
      if (isFull) await nextTurn();
    }
  }

  async setMaxAge(stream: string, seconds: number | null): Promise<void> {
    if ((this.#writer.stream(stream)?.max_age ?? null) === seconds) return;
    await this.#commits.run(() => this.#writer.setMaxAge(stream, seconds));
  }

  async truncate(stream: string, before: number): Promise<void> {
    const step = (): number => this.#writer.truncate(stream, before, SWEEP_STEP);
    while (await this.#commits.run(step) === SWEEP_STEP);
  }

  /** Deletes expired events, a few at a time. Later events reuse their pages. */
  async removeExpired(): Promise<number> {
    let removed = 0;
    for (const { id } of this.#writer.expiringStreams(this.options.clock.now())) {
      for (let count = SWEEP_STEP; count === SWEEP_STEP && !this.#closed; removed += count) {
        const now = this.options.clock.now();
        count = await this.#commits.run(() => this.#writer.expire(id, SWEEP_STEP, now));
      }
    }
    return removed;
  }

  problem(): string | null {
    return this.#commits.problem;
  }

  close(): Promise<void> {
    if (!this.#closed) {
      this.#closed = true;
      this.#cancelSweep();
      this.#commits.close();
      for (const wake of this.#sleepers.keys()) wake();
      this.#database.close();
    }
    return Promise.resolve();
  }

  #sweepAfter(milliseconds: number): Cancel {
    const { clock, log } = this.options;
    return clock.after(milliseconds, async () => {
      try {
        log.debug("Removed expired events", { count: await this.removeExpired() });
      } catch (error) {
        log.warn("Could not remove expired events", { error: messageOf(error) });
      }
      if (!this.#closed) this.#cancelSweep = this.#sweepAfter(SWEEP_INTERVAL_MS);
    });
  }

  #wakeSubscriptions(stream: string): void {
    const category = categoryOf(stream);
    for (const [wake, categories] of this.#sleepers) if (categories.includes(category)) wake();
  }

  #nextCommit(categories: string[], seen: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        stopPolling();
        this.#sleepers.delete(wake);
        signal.removeEventListener("abort", wake);
        resolve();
      };
      const stopPolling = every(systemClock, POLL_MS, () => {
        if (this.#reader.othersCommits() !== seen) wake();
      });
      this.#sleepers.set(wake, categories);
      signal.addEventListener("abort", wake);
    });
  }
}
