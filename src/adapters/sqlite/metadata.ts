import type { Actor, EventMetadata, NewEvent } from "../../domain/shared/event.ts";

/** Stands for an id that repeats the one before it: the event's own, or its correlation's. */
const SAME = 0;

type Short = [number, string, Actor["kind"], string, string | 0, string | 0];

/** The names and repeated ids are a tenth of what a state report takes on disk, so they go. */
export function encodeMetadata({ id, metadata }: NewEvent): string {
  const { version, time, actor, correlationId, causationId } = metadata;
  const isPlain = Object.keys(metadata).length === 5 && Object.keys(actor).length === 2;
  if (!isPlain) return JSON.stringify(metadata);
  const short: Short = [
    version,
    time,
    actor.kind,
    actor.id,
    correlationId === id ? SAME : correlationId,
    causationId === correlationId ? SAME : causationId,
  ];
  return JSON.stringify(short);
}

export function decodeMetadata(text: string, eventId: string): EventMetadata {
  const stored: Short | EventMetadata = JSON.parse(text);
  if (!Array.isArray(stored)) return stored;
  const [version, time, kind, id, correlation, cause] = stored;
  const correlationId = correlation === SAME ? eventId : correlation;
  const causationId = cause === SAME ? correlationId : cause;
  return { version, time, actor: { kind, id }, correlationId, causationId };
}
