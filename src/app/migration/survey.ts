import { createHash } from "node:crypto";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { canonicalJson } from "../../domain/shared/json.ts";
import { categoryOf, PERMANENT_CATEGORIES } from "../../domain/streams.ts";
import type { EventStore } from "../ports/event-store.ts";

const CHUNK = 500;

export type Log = Pick<EventStore, "readAll">;

export function isPermanent(stream: string): boolean {
  return PERMANENT_CATEGORIES.includes(categoryOf(stream));
}

export async function* chunksOf(log: Log): AsyncIterable<RecordedEvent[]> {
  let events: RecordedEvent[] = [];
  do {
    events = await log.readAll({ after: events.at(-1)?.position, limit: CHUNK });
    yield events;
  } while (events.length === CHUNK);
}

export interface StreamSurvey {
  count: number;
  firstId: string;
  lastId: string;
  /** Of every event's content, in order. */
  digest: string;
}

export interface Survey {
  streams: Map<string, StreamSurvey>;
  /** Of the order in which the permanent streams' events follow one another. */
  order: string;
}

function chained(digest: string, ...parts: (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256").update(digest))
    .digest("hex");
}

/** Reads a whole log, and sums up the events that `counts`. */
export async function survey(
  log: Log,
  counts: (event: RecordedEvent) => boolean,
  onProgress: (read: number) => void,
): Promise<Survey> {
  const result: Survey = { streams: new Map(), order: "" };
  let read = 0;
  for await (const events of chunksOf(log)) {
    for (const event of events.filter(counts)) {
      const { id, stream, type, data, metadata, attachment = "" } = event;
      const { count = 0, firstId = id, digest = "" } = result.streams.get(stream) ?? {};
      const content = chained(digest, canonicalJson([id, type, data, metadata]), attachment);
      result.streams.set(stream, { count: count + 1, firstId, lastId: id, digest: content });
      if (isPermanent(stream)) result.order = chained(result.order, id);
    }
    onProgress(read += events.length);
  }
  return result;
}
