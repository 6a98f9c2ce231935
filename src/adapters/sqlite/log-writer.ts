import type { DatabaseSync, StatementSync } from "node:sqlite";
import { checkAppend } from "../../app/runtime/append-limits.ts";
import {
  type AppendResult,
  type ExpectedRevision,
  RevisionConflict,
} from "../../app/ports/event-store.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import { categoryOf } from "../../domain/streams.ts";
import { encodeMetadata } from "./metadata.ts";
import { toPosition } from "./positions.ts";

export interface StreamRow {
  id: number;
  revision: number | null;
  max_age: number | null;
}

export interface EncodedEvent {
  id: string;
  type: string;
  data: string;
  metadata: string;
  attachment: Uint8Array | null;
}

/** Done before the transaction, so that one bad append cannot fail the rest of its group. */
export function encodeAppend(stream: string, events: NewEvent[]): EncodedEvent[] {
  checkAppend(stream, events);
  return events.map((event) => ({
    id: event.id,
    type: event.type,
    data: JSON.stringify(event.data),
    metadata: encodeMetadata(event),
    attachment: event.attachment ?? null,
  }));
}

const SQL = {
  stream: "SELECT id, revision, max_age FROM streams WHERE name = ?",
  addStream: "INSERT INTO streams (name) VALUES (?)",
  setRevision: "UPDATE streams SET revision = ? WHERE id = ?",
  setMaxAge: "UPDATE streams SET max_age = ? WHERE id = ?",
  event: "SELECT position, stream_id, revision FROM events WHERE id = ?",
  addEvent: `INSERT INTO events
    (stream_id, revision, category, id, stored_at, type, data, metadata, attachment)
    VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
  expiring:
    `SELECT id, revision, max_age FROM streams s WHERE max_age IS NOT NULL AND ? - 1000 * max_age
    >= (SELECT stored_at FROM events WHERE stream_id = s.id ORDER BY revision LIMIT 1)`,
  truncate: `DELETE FROM events WHERE position IN
    (SELECT position FROM events WHERE stream_id = ? AND revision < ? ORDER BY revision LIMIT +?)`,
  // Reads the age again: it may have been raised since the sweep began.
  expire: `DELETE FROM events
    WHERE position IN (SELECT position FROM events WHERE stream_id = ?1 ORDER BY revision LIMIT +?2)
    AND stored_at <= ?3 - 1000 * (SELECT max_age FROM streams WHERE id = ?1)`,
};

/** The statements that change the log. The caller provides the transaction. */
export class LogWriter {
  readonly #sql: Record<keyof typeof SQL, StatementSync>;

  constructor(database: DatabaseSync) {
    const prepared = Object.entries(SQL).map(([name, sql]) => [name, database.prepare(sql)]);
    this.#sql = Object.fromEntries(prepared);
  }

  stream(name: string): StreamRow | undefined {
    return this.#sql.stream.get(name) as StreamRow | undefined;
  }

  append(
    name: string,
    events: EncodedEvent[],
    expected: ExpectedRevision,
    now: number,
  ): AppendResult | Error {
    const stream = this.stream(name);
    const actual = stream?.revision ?? "none";
    const stored = events.map(({ id }) => this.#sql.event.get(id));
    if (stored.some((row) => row !== undefined)) {
      const first = expected === "any" ? Number(stored[0]?.revision) : firstRevisionAfter(expected);
      const isRepeat = stored.every((row, index) =>
        row !== undefined && row.stream_id === stream?.id && row.revision === first + index
      );
      if (!isRepeat) return new RevisionConflict(name, expected, actual);
      const { revision, position } = stored.at(-1)!;
      return { revision: Number(revision), position: toPosition(Number(position)) };
    }
    if (expected !== "any" && expected !== actual) {
      return new RevisionConflict(name, expected, actual);
    }

    const streamId = stream?.id ?? this.#sql.addStream.run(name).lastInsertRowid;
    const category = categoryOf(name);
    let revision = firstRevisionAfter(actual) - 1;
    let position: number | bigint = 0;
    for (const { id, type, data, metadata, attachment } of events) {
      position = this.#sql.addEvent
        .run(streamId, ++revision, category, id, now, type, data, metadata, attachment)
        .lastInsertRowid;
    }
    this.#sql.setRevision.run(revision, streamId);
    return { revision, position: toPosition(position) };
  }

  /** Has a stream's next event take this revision. */
  goOnFrom(name: string, revision: number): void {
    const streamId = this.stream(name)?.id ?? this.#sql.addStream.run(name).lastInsertRowid;
    this.#sql.setRevision.run(revision === 0 ? null : revision - 1, streamId);
  }

  setMaxAge(name: string, seconds: number | null): void {
    const streamId = this.stream(name)?.id ?? this.#sql.addStream.run(name).lastInsertRowid;
    this.#sql.setMaxAge.run(seconds, streamId);
  }

  /** Those whose oldest event has expired. */
  expiringStreams(now: number): StreamRow[] {
    return this.#sql.expiring.all(now) as unknown as StreamRow[];
  }

  /** Deletes the oldest `limit` events before a revision, and counts them. */
  truncate(name: string, before: number, limit: number): number {
    return Number(this.#sql.truncate.run(this.stream(name)?.id ?? null, before, limit).changes);
  }

  /** Deletes those of a stream's oldest `limit` events that have expired, and counts them. */
  expire(streamId: number, limit: number, now: number): number {
    return Number(this.#sql.expire.run(streamId, limit, now).changes);
  }
}

function firstRevisionAfter(revision: number | "none"): number {
  return revision === "none" ? 0 : revision + 1;
}
