import * as esdb from "@eventstore/db-client";
import { checkAppend } from "../../app/runtime/append-limits.ts";
import * as port from "../../app/ports/event-store.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import type { NewEvent, Position, RecordedEvent } from "../../domain/shared/event.ts";
import {
  decodeEvent,
  encodeEvent,
  fromPosition,
  isOurs,
  notAPosition,
  toPosition,
} from "./codec.ts";
import { type Attempt, type ConnectionOptions, EsdbConnection } from "./connection.ts";
import { causeOf } from "./failures.ts";
import {
  isHalfMigrated,
  MARKER_STREAM,
  markLog,
  markMigration,
  type MigrationMark,
} from "./log-marker.ts";
import { readAll, readStream } from "./reads.ts";
import { follow } from "./subscription.ts";

const SCAN_STEP = 200;
/** How far back a stream is searched for an append whose answer was lost. */
const DOUBT_WINDOW = 50;

export interface EsdbEventStoreOptions extends ConnectionOptions {
  /** Put before every stream's name, with a dot, so that one server can hold several logs. */
  prefix?: string;
}

export class EsdbEventStore implements port.EventStore {
  readonly #prefix: string;
  /** The last event of each append that was sent and never answered. */
  readonly #inDoubt = new WeakSet<NewEvent>();

  private constructor(
    private readonly options: EsdbEventStoreOptions,
    private readonly connection: EsdbConnection,
    /** Nothing of this log lies before it. */
    private readonly start: esdb.Position,
  ) {
    this.#prefix = prefixOf(options);
    void connection.keepProbing((attempt) =>
      readStream(attempt, this.#prefix + MARKER_STREAM, { limit: 1 })
    );
  }

  static async open(options: EsdbEventStoreOptions): Promise<EsdbEventStore> {
    const connection = new EsdbConnection(options);
    try {
      const marker = prefixOf(options) + MARKER_STREAM;
      const start = await connection.run((attempt) => markLog(attempt, marker));
      return new EsdbEventStore(options, connection, start);
    } catch (error) {
      connection.close();
      // Waiting mends neither of these.
      const lasting = error instanceof Refusal &&
        /access is denied|certificate/.test(error.message);
      throw lasting ? new Error(error.message) : error;
    }
  }

  isHalfMigrated(): Promise<boolean> {
    return this.#run((attempt) => isHalfMigrated(attempt, this.#prefix + MARKER_STREAM));
  }

  markMigration(mark: MigrationMark): Promise<void> {
    return this.#run((attempt) => markMigration(attempt, this.#prefix + MARKER_STREAM, mark));
  }

  async append(
    stream: string,
    events: NewEvent[],
    expected: port.ExpectedRevision,
  ): Promise<port.AppendResult> {
    checkAppend(stream, events);
    const last = events.at(-1)!;
    try {
      const result = await this.connection
        .run((attempt) => this.#tryAppend(attempt, stream, events, expected));
      this.#inDoubt.delete(last);
      return result;
    } catch (error) {
      if (error instanceof esdb.WrongExpectedVersionError) {
        const actual = error.actualVersion === esdb.NO_STREAM
          ? "none"
          : Number(error.actualVersion);
        throw new port.RevisionConflict(stream, expected, actual);
      }
      if (error instanceof esdb.MaxAppendSizeExceededError) {
        throw new Refusal("too-large", `EventStoreDB takes at most ${error.maxAppendSize} bytes`);
      }
      const outcome = this.#inDoubt.has(last) ? "may or may not have been" : "was not";
      throw new Refusal("unavailable", `${refusalOf(error).message}. The change ${outcome} stored`);
    }
  }

  async read(stream: string, options: port.ReadOptions<number>): Promise<RecordedEvent[]> {
    if (!isLogStream(stream)) return [];
    const name = this.#prefix + stream;
    const events = await this.#run((attempt) => readStream(attempt, name, options));
    return events.map((event) => decodeEvent(event, stream));
  }

  async readAll(options: port.ReadOptions<Position>): Promise<RecordedEvent[]> {
    const { after, backwards, limit } = options;
    const found: RecordedEvent[] = [];
    let from: esdb.Position | typeof esdb.END = after === undefined
      ? backwards ? esdb.END : this.start
      : fromPosition(after);
    while (found.length < limit) {
      const start: esdb.Position | typeof esdb.END = from;
      const step = { backwards, limit: SCAN_STEP };
      const scanned = await this.connection.run((attempt) => readAll(attempt, start, step))
        .catch((error: unknown) => {
          throw after && error instanceof esdb.UnknownError ? notAPosition() : refusalOf(error);
        });
      // Reading forwards includes the event at the starting position.
      const fresh = scanned.filter(({ position }) =>
        start === esdb.END || position!.commit !== start.commit
      );
      found.push(...fresh.flatMap((event) => this.#ours(event) ?? []));
      if (scanned.length < SCAN_STEP) break;
      from = scanned.at(-1)!.position!;
      if (backwards && from.commit <= this.start.commit) break;
    }
    return found.slice(0, limit);
  }

  async *subscribe(options: port.SubscribeOptions): AsyncIterable<port.EventBatch> {
    const { after, categories, signal } = options;
    const batches = follow(this.connection, this.options.clock, {
      after: after === undefined ? this.start : fromPosition(after),
      streamPattern: `^${this.#prefix.replace(".", "\\.")}(?:${categories.join("|")})(?:-|$)`,
      signal,
    });
    for await (const { events, caughtUp } of batches) {
      const decoded = events.map((event) => decodeEvent(event, this.#nameOf(event)));
      yield { events: decoded, caughtUp };
    }
  }

  setMaxAge(stream: string, seconds: number | null): Promise<void> {
    return this.#setMetadata(stream, "$maxAge", () => seconds);
  }

  truncate(stream: string, before: number): Promise<void> {
    return this.#setMetadata(stream, "$tb", (current) => Math.max(current ?? 0, before));
  }

  problem(): string | null {
    return this.connection.problem();
  }

  close(): Promise<void> {
    this.connection.close();
    return Promise.resolve();
  }

  #setMetadata(
    stream: string,
    field: string,
    valueFor: (current: number | null) => number | null,
  ): Promise<void> {
    const name = `$$${this.#prefix}${stream}`;
    return this.#run(async (attempt) => {
      const [stored] = await readStream(attempt, name, { backwards: true, limit: 1 });
      // Whatever else an administrator has set there, such as access rights, stays.
      const { [field]: current = null, ...others } = (stored?.data ?? {}) as Record<string, number>;
      const value = valueFor(current);
      if (value === current) return;
      const data = { ...others, ...value !== null && { [field]: value } };
      const event = esdb.jsonEvent({ type: "$metadata", data });
      await attempt.client.appendToStream(name, event, attempt.options);
    });
  }

  async #tryAppend(
    attempt: Attempt,
    stream: string,
    events: NewEvent[],
    expected: port.ExpectedRevision,
  ): Promise<port.AppendResult> {
    const name = this.#prefix + stream;
    const last = events.at(-1)!;
    const find = async (
      options: port.ReadOptions<number>,
    ): Promise<port.AppendResult | undefined> => {
      const event = (await readStream(attempt, name, options)).find(({ id }) => id === last.id);
      return event && { revision: Number(event.revision), position: toPosition(event.position!) };
    };
    const repeated = this.#inDoubt.has(last);
    // At "any", the server knows a repeat only from a cache, which a restart empties.
    const stored = repeated && expected === "any" &&
      await find({ backwards: true, limit: DOUBT_WINDOW });
    if (stored) return stored;

    this.#inDoubt.add(last);
    const expectedRevision = typeof expected === "number"
      ? BigInt(expected)
      : expected === "none"
      ? esdb.NO_STREAM
      : esdb.ANY;
    const { nextExpectedRevision, position } = await attempt.client
      .appendToStream(name, events.map(encodeEvent), { ...attempt.options, expectedRevision });
    const revision = Number(nextExpectedRevision);
    if (position && !repeated) return { revision, position: toPosition(position) };
    // The answer to a repeat does not always carry the first position.
    const original = await find({ after: revision + 1, backwards: true, limit: 1 });
    if (original) return original;
    throw new Error(`it acknowledged event ${last.id}, but ${name} does not hold it`);
  }

  #run<Result>(call: (attempt: Attempt) => Promise<Result>): Promise<Result> {
    return this.connection.run(call).catch((error: unknown) => Promise.reject(refusalOf(error)));
  }

  #nameOf({ streamId }: esdb.RecordedEvent): string {
    return streamId.slice(this.#prefix.length);
  }

  #ours(event: esdb.RecordedEvent): RecordedEvent | undefined {
    const stream = this.#nameOf(event);
    const belongs = event.streamId.startsWith(this.#prefix) && isLogStream(stream) && isOurs(event);
    return belongs ? decodeEvent(event, stream) : undefined;
  }
}

function prefixOf({ prefix }: EsdbEventStoreOptions): string {
  return prefix ? `${prefix}.` : "";
}

/** Leaves out the server's own streams, and another log's, whose prefix ends in a dot. */
function isLogStream(stream: string): boolean {
  return stream !== MARKER_STREAM && /^[\w-]+$/.test(stream);
}

function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  return new Refusal("unavailable", `EventStoreDB failed: ${causeOf(error)}`);
}
