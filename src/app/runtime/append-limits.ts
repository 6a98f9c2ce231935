import { Buffer } from "node:buffer";
import { Refusal } from "../../domain/shared/errors.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import { MAX_APPEND_BYTES } from "../ports/event-store.ts";

/** For the id, the type and what a store wraps around an event. */
const ENVELOPE_BYTES = 256;

/** An attachment counts as base64, so that whatever one store takes, every store takes. */
export function storedBytes({ data, metadata, attachment }: NewEvent): number {
  return ENVELOPE_BYTES + Buffer.byteLength(JSON.stringify([data, metadata])) +
    Math.ceil((attachment?.length ?? 0) * 4 / 3);
}

export function checkAppend(stream: string, events: NewEvent[]): void {
  if (events.length === 0 || new Set(events.map(({ id }) => id)).size < events.length) {
    throw new Refusal("invalid", `An append to ${stream} needs events, each with its own id`);
  }
  const bytes = events.reduce((sum, event) => sum + storedBytes(event), 0);
  if (bytes <= MAX_APPEND_BYTES) return;
  const message = `Cannot append ${bytes} bytes to ${stream}: the limit is ${MAX_APPEND_BYTES}`;
  throw new Refusal("too-large", message);
}
