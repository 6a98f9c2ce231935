import type { DatabaseSync, SQLInputValue, StatementSync } from "node:sqlite";
import type { ReadOptions } from "../../app/ports/event-store.ts";
import type { Position, RecordedEvent } from "../../domain/shared/event.ts";
import { decodeMetadata } from "./metadata.ts";
import { fromPosition, toPosition } from "./positions.ts";

type EventRow = [
  position: number,
  stream: string,
  revision: number,
  id: string,
  type: string,
  data: string,
  metadata: string,
  attachment: Uint8Array | null,
];

const SELECT = `SELECT e.position, s.name AS stream, e.revision, e.id, e.type, e.data, e.metadata,
  e.attachment FROM events e JOIN streams s ON s.id = e.stream_id`;

/** With a bare `?` here, SQLite compiles the statement again for every run. */
const LIMIT = "LIMIT +?";

/** A firmware image is hundreds of events of 512 KiB each. */
const MAX_BATCH_BYTES = 4 * 1024 * 1024;

function decode(
  [position, stream, revision, id, type, data, metadata, attachment]: EventRow,
): RecordedEvent {
  const event = {
    id,
    type,
    data: JSON.parse(data),
    metadata: decodeMetadata(metadata, id),
    stream,
    revision,
    position: toPosition(position),
  };
  return attachment ? Object.assign(event, { attachment }) : event;
}

/** Leaves what may be the start of an append for the next batch, unless that is all there is. */
function wholeAppends(events: RecordedEvent[]): RecordedEvent[] {
  const { stream, metadata: { time } } = events.at(-1)!;
  const end = events.findLastIndex((event) =>
    event.stream !== stream || event.metadata.time !== time
  );
  return end < 0 ? events : events.slice(0, end + 1);
}

function range(column: string, backwards = false): string {
  return backwards ? `${column} < ? ORDER BY ${column} DESC` : `${column} > ? ORDER BY ${column}`;
}

function edge(backwards = false): number {
  return backwards ? Number.MAX_SAFE_INTEGER : -1;
}

/** The queries that read the log. */
export class LogReader {
  readonly #statements = new Map<string, StatementSync>();

  readonly #dataVersion: StatementSync;

  constructor(private readonly database: DatabaseSync) {
    this.#dataVersion = database.prepare("PRAGMA data_version");
  }

  /** Changes whenever another connection has written. */
  othersCommits(): number {
    return Number(this.#dataVersion.get()!.data_version);
  }

  stream(name: string, options: ReadOptions<number>, now: number): RecordedEvent[] {
    const { backwards, after = edge(backwards), limit } = options;
    return this.#select(
      `s.name = ? AND (s.max_age IS NULL OR e.stored_at > ? - 1000 * s.max_age)
        AND ${range("e.revision", backwards)} ${LIMIT}`,
      [name, now, after, limit],
    );
  }

  all({ after, backwards, limit }: ReadOptions<Position>): RecordedEvent[] {
    const start = after === undefined ? edge(backwards) : fromPosition(after);
    return this.#select(`${range("e.position", backwards)} ${LIMIT}`, [start, limit]);
  }

  /** Merges one index range per category, so that the frames in between are never visited. */
  categories(
    categories: string[],
    after: Position | undefined,
    limit: number,
  ): { events: RecordedEvent[]; isFull: boolean } {
    const start = after === undefined ? edge() : fromPosition(after);
    const ranges = categories
      .map(() => "SELECT position FROM events WHERE category = ? AND position > ?")
      .join(" UNION ALL ");
    const rows = this.#statement(
      `e.position IN (${ranges} ORDER BY position ${LIMIT}) ORDER BY e.position`,
    ).iterate(...categories.flatMap((category) => [category, start]), limit);
    const events: RecordedEvent[] = [];
    let bytes = 0;
    for (const row of rows as unknown as Iterable<EventRow>) {
      events.push(decode(row));
      bytes += row[5].length + (row[7]?.length ?? 0);
      if (bytes > MAX_BATCH_BYTES) return { events: wholeAppends(events), isFull: true };
    }
    const isFull = events.length === limit;
    return { events: isFull ? wholeAppends(events) : events, isFull };
  }

  #select(condition: string, parameters: SQLInputValue[]): RecordedEvent[] {
    return (this.#statement(condition).all(...parameters) as unknown as EventRow[]).map(decode);
  }

  #statement(condition: string): StatementSync {
    let statement = this.#statements.get(condition);
    if (!statement) {
      statement = this.database.prepare(`${SELECT} WHERE ${condition}`);
      statement.setReturnArrays(true);
      this.#statements.set(condition, statement);
    }
    return statement;
  }
}
