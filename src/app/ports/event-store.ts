import type { NewEvent, Position, RecordedEvent } from "../../domain/shared/event.ts";

export const MAX_APPEND_BYTES = 1024 * 1024;

/** The revision of the stream's last event; "none" if it has never had one. */
export type ExpectedRevision = number | "none" | "any";

export interface AppendResult {
  revision: number;
  position: Position;
}

export interface ReadOptions<Place> {
  /** Exclusive, in the direction of reading. Left out: from the end that reading starts at. */
  after?: Place;
  backwards?: boolean;
  limit: number;
}

export interface SubscribeOptions {
  after?: Position;
  /** Stream categories: the part of a name before its first hyphen. */
  categories: string[];
  signal: AbortSignal;
}

export interface EventBatch {
  events: RecordedEvent[];
  /** True once everything stored before the subscription began has been delivered. */
  caughtUp: boolean;
}

/** The log. It offers only what EventStoreDB does; `test/conformance` defines the details. */
export interface EventStore {
  /** Atomic, and durable once it resolves. Repeating an append with the same ids adds nothing. */
  append(stream: string, events: NewEvent[], expected: ExpectedRevision): Promise<AppendResult>;
  /** A missing stream is empty. Events past the stream's maximum age are left out. */
  read(stream: string, options: ReadOptions<number>): Promise<RecordedEvent[]>;
  /** May include expired events that are not yet removed. */
  readAll(options: ReadOptions<Position>): Promise<RecordedEvent[]>;
  /** Stored events and then new ones, in order and with no gap, until the signal aborts. */
  subscribe(options: SubscribeOptions): AsyncIterable<EventBatch>;
  /** Null keeps events for ever. Revisions go on counting when events expire. */
  setMaxAge(stream: string, seconds: number | null): Promise<void>;
  /** Removes the events before a revision. Revisions go on counting. */
  truncate(stream: string, before: number): Promise<void>;
  /** Why writes are failing, or null. */
  problem(): string | null;
  close(): Promise<void>;
}

export class RevisionConflict extends Error {
  override name = "RevisionConflict";

  constructor(stream: string, expected: ExpectedRevision, readonly actual: number | "none") {
    super(`Cannot append to ${stream} at revision ${expected}: it is at ${actual}`);
  }
}
