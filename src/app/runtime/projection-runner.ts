import { chainLength } from "../../domain/audit/decider.ts";
import { upcast } from "../../domain/catalogue.ts";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import type { Position, RecordedEvent } from "../../domain/shared/event.ts";
import { PERMANENT_CATEGORIES } from "../../domain/streams.ts";
import { createModels, MODELS_VERSION, project } from "../../projections/models/models.ts";
import { HistoryIndexer } from "./history-indexer.ts";
import { eventAt } from "./log-reading.ts";
import type { Checkpoint, CheckpointStore } from "../ports/checkpoint-store.ts";
import type { Cancel, Clock } from "../ports/clock.ts";
import type { EventStore } from "../ports/event-store.ts";
import type { HistoryIndex } from "../ports/history-index.ts";
import type { Logger } from "../ports/logger.ts";
import { every } from "./timing.ts";
import { TrackedTables } from "./tracked-tables.ts";
import { WholeChangeSets } from "./whole-change-sets.ts";

const CHECKPOINT_INTERVAL_MS = 5_000;
/** How many of those intervals a caller waits to see an event. */
const MAX_WAIT_INTERVALS = 3;

export interface ProjectionRunnerOptions {
  store: EventStore;
  checkpoints: CheckpointStore;
  history?: HistoryIndex;
  /** Called after each batch until the models are current, with the last event in it. */
  onProgress?(folded: number, last: RecordedEvent): void;
  clock: Clock;
  log: Logger;
}

/** Keeps the read models level with the log, starting from their checkpoint. */
export class ProjectionRunner {
  readonly #tables = new TrackedTables();
  readonly models = createModels(this.#tables.table);
  readonly #indexer: HistoryIndexer | undefined;
  readonly #stopping = new AbortController();
  readonly #listeners = new Set<(event: RecordedEvent) => void>();
  #waiters: { position: Position; settle: PromiseWithResolvers<void>; intervals: number }[] = [];
  #last: Checkpoint | undefined;
  #saved: Checkpoint | undefined;
  #following = false;
  /** Settles when the runner stops following the log: with the error, if one was the cause. */
  ended: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: ProjectionRunnerOptions) {
    const { history } = options;
    this.#indexer = history && new HistoryIndexer(history, this.models, this.#tables);
  }

  /** Resolves, with the number of events folded, once the models are current. */
  async start(): Promise<number> {
    await this.#restore();
    const caughtUp = Promise.withResolvers<number>();
    this.ended = this.#follow(caughtUp.resolve).catch((error: unknown) => {
      caughtUp.reject(error);
      return error;
    });
    return caughtUp.promise;
  }

  /** Listeners hear only new events, never replayed ones, and must not throw. */
  onEvent(listener: (event: RecordedEvent) => void): Cancel {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Resolves once the event at this position, of a permanent stream, is in the models. */
  reach(position: Position): Promise<void> {
    if (this.#last && this.#last.position >= position) return Promise.resolve();
    if (!this.#following) return Promise.reject(stopped());
    const settle = Promise.withResolvers<void>();
    this.#waiters.push({ position, settle, intervals: 0 });
    return settle.promise;
  }

  isSaved(): boolean {
    return this.#last === this.#saved;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.ended;
  }

  async #restore(): Promise<void> {
    const { checkpoints, store, log } = this.options;
    const stored = checkpoints.load();
    if (stored) {
      const { version, eventId, position } = stored.checkpoint;
      const event = await eventAt(store, stored.checkpoint);
      if (version === MODELS_VERSION && event?.id === eventId && event.position === position) {
        this.#tables.restore(stored.rows);
        this.#last = this.#saved = stored.checkpoint;
      }
    }
    const isWhole = this.#resumeHistory();
    if (isWhole && (!stored || this.#last)) return;
    log.info("The read models are damaged, or of another release or log; rebuilding them");
    checkpoints.clear();
    this.#tables.clear();
    this.#last = this.#saved = undefined;
    this.#resumeHistory();
  }

  #resumeHistory(): boolean {
    try {
      return this.#indexer?.resumeAt(chainLength(this.models.audit)) ?? true;
    } catch {
      return false;
    }
  }

  async #follow(onCaughtUp: (folded: number) => void): Promise<void> {
    const { store, clock, onProgress } = this.options;
    const stopSaving = every(clock, CHECKPOINT_INTERVAL_MS, () => {
      this.#save();
      this.#giveUpLongWaits();
    });
    const { signal } = this.#stopping;
    const after = this.#last?.position;
    const changeSets = new WholeChangeSets();
    let folded = 0;
    let live = false;
    this.#following = true;
    try {
      for await (
        const batch of store.subscribe({ after, categories: PERMANENT_CATEGORIES, signal })
      ) {
        this.#fold(changeSets.release(batch.events), live);
        folded += batch.events.length;
        if (!live && batch.events.length > 0) onProgress?.(folded, batch.events.at(-1)!);
        if (batch.caughtUp && !live) onCaughtUp(folded);
        live ||= batch.caughtUp;
      }
      this.#save();
    } finally {
      stopSaving();
      this.#following = false;
      for (const { settle } of this.#waiters.splice(0)) settle.reject(stopped());
    }
  }

  #fold(stored: RecordedEvent[], live: boolean): void {
    const events = stored.map((event) => upcast(event));
    const last = events.at(-1);
    if (!last) return;
    events.forEach((event, index) =>
      this.#indexer ? this.#indexer.fold(stored[index]!, event) : project(this.models, event)
    );
    const { position, stream, revision, id } = last;
    this.#indexer?.snapshotIfDue(position);
    this.#last = { version: MODELS_VERSION, position, stream, revision, eventId: id };
    if (live) {
      for (const event of events) {
        for (const listener of this.#listeners) listener(event);
      }
    }
    this.#waiters = this.#waiters.filter((waiter) => {
      if (waiter.position <= position) waiter.settle.resolve();
      return waiter.position > position;
    });
  }

  #giveUpLongWaits(): void {
    const message = "This node has fallen behind the log, and cannot show the result of a change";
    this.#waiters = this.#waiters.filter((waiter) => {
      if (++waiter.intervals < MAX_WAIT_INTERVALS) return true;
      waiter.settle.reject(new Refusal("unavailable", message));
    });
  }

  #save(): void {
    if (!this.#last || this.#last === this.#saved) return;
    try {
      this.options.checkpoints.save(this.#last, this.#tables.changes());
      this.#tables.markSaved();
      this.#saved = this.#last;
    } catch (error) {
      this.options.log.warn("Could not checkpoint the read models", { error: messageOf(error) });
    }
  }
}

function stopped(): Refusal {
  return new Refusal("unavailable", "The controller is stopping");
}
