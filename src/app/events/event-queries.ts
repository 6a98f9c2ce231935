import { categoryOfType, type EventType, upcast } from "../../domain/catalogue.ts";
import { invalid } from "../../domain/shared/errors.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import * as streams from "../../domain/streams.ts";
import { attachedJson } from "./attachments.ts";
import type { EventStore } from "../ports/event-store.ts";

const CHUNK = 100;
const MAX_SCANNED = 10_000;
const MAX_PAGE_FRAME_BYTES = 8 * 1024 * 1024;

export type EventReader = Pick<EventStore, "read" | "readAll">;

export interface EventQuery {
  stream?: string;
  serial?: string;
  type?: EventType;
  order: "asc" | "desc";
  cursor?: string;
  limit: number;
}

export interface FoundEvent extends RecordedEvent {
  /** The attachment, unpacked. */
  frame?: unknown;
}

export function readable(
  event: RecordedEvent,
  frameText = attachedJson(event),
): FoundEvent {
  return { ...upcast(event), ...frameText && { frame: JSON.parse(frameText) } };
}

/** The one stream that can hold matches, where the query implies one. */
function streamOf({ stream, serial, type }: EventQuery): string | undefined {
  if (stream !== undefined || type === undefined) return stream;
  const category = categoryOfType(type);
  if (!category || !streams.BY_SERIAL.includes(category)) return category;
  return serial && `${category}-${serial}`;
}

function readChunk(
  store: EventReader,
  query: EventQuery,
  cursor?: string,
): Promise<RecordedEvent[]> {
  const stream = streamOf(query);
  const options = { backwards: query.order === "desc", limit: CHUNK };
  if (stream === undefined) return store.readAll({ ...options, after: cursor });
  if (cursor !== undefined && !/^r\d{1,15}$/.test(cursor)) {
    throw invalid("cursor", "The cursor is not one that this query gave");
  }
  return store.read(stream, { ...options, after: cursor ? Number(cursor.slice(1)) : undefined });
}

/** A page ends early, with a cursor, once it has scanned or unpacked its share. */
export async function findEvents(
  store: EventReader,
  query: EventQuery,
): Promise<{ items: FoundEvent[]; next: string | null }> {
  const items: FoundEvent[] = [];
  const byRevision = streamOf(query) !== undefined;
  let { cursor } = query;
  let frameBytes = 0;
  for (let scanned = 0; scanned < MAX_SCANNED; scanned += CHUNK) {
    const chunk = await readChunk(store, query, cursor);
    for (const event of chunk) {
      const matches = (!query.type || event.type === query.type) &&
        (!query.serial || streams.serialOf(event) === query.serial);
      if (matches) {
        if (items.length === query.limit || frameBytes > MAX_PAGE_FRAME_BYTES) {
          return { items, next: cursor ?? null };
        }
        const text = attachedJson(event);
        frameBytes += text?.length ?? JSON.stringify(event.data).length;
        items.push(readable(event, text));
      }
      cursor = byRevision ? `r${event.revision}` : event.position;
    }
    if (chunk.length < CHUNK) return { items, next: null };
  }
  return { items, next: cursor ?? null };
}
