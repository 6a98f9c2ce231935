import type { Position, RecordedEvent } from "../../domain/shared/event.ts";
import { PERMANENT_CATEGORIES } from "../../domain/streams.ts";
import type { EventStore } from "../ports/event-store.ts";

const CHUNK = 500;

/** What is stored now of the permanent streams, in log order. A little that follows may come too. */
export async function* permanentEvents(
  store: Pick<EventStore, "subscribe">,
  { after, categories = PERMANENT_CATEGORIES }: { after?: Position; categories?: string[] } = {},
): AsyncGenerator<RecordedEvent> {
  const done = new AbortController();
  try {
    for await (const batch of store.subscribe({ after, categories, signal: done.signal })) {
      yield* batch.events;
      if (batch.caughtUp) return;
    }
    throw new Error("The log was closed while it was being read");
  } finally {
    done.abort();
  }
}

export async function* wholeStream(
  store: Pick<EventStore, "read">,
  stream: string,
  backwards = false,
): AsyncGenerator<RecordedEvent> {
  let events: RecordedEvent[] = [];
  do {
    events = await store.read(stream, { after: events.at(-1)?.revision, backwards, limit: CHUNK });
    yield* events;
  } while (events.length === CHUNK);
}

export async function eventAt(
  store: Pick<EventStore, "read">,
  { stream, revision }: { stream: string; revision: number },
): Promise<RecordedEvent | undefined> {
  const [event] = await store.read(stream, { after: revision + 1, backwards: true, limit: 1 });
  return event?.revision === revision ? event : undefined;
}

/** A push's configuration, without what differs in each. */
export function configOf(push: RecordedEvent | undefined): object {
  const { uuid: _, ...config } = (push?.data as { config: { uuid?: number } })?.config ?? {};
  return config;
}
