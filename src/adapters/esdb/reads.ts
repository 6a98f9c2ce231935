import * as esdb from "@eventstore/db-client";
import type { ReadOptions } from "../../app/ports/event-store.ts";
import type { Attempt } from "./connection.ts";
import { Unreachable } from "./failures.ts";

async function collect(
  read: esdb.StreamingRead<esdb.ResolvedEvent>,
  signal: AbortSignal,
): Promise<esdb.RecordedEvent[]> {
  const cancel = (): void => void read.cancel().catch(() => {});
  signal.addEventListener("abort", cancel);
  // The client may report an error after the loop has left.
  read.on("error", () => {});
  const events: esdb.RecordedEvent[] = [];
  try {
    for await (const { event } of read) if (event) events.push(event);
  } catch (error) {
    if (!(error instanceof esdb.StreamNotFoundError)) throw error;
  } finally {
    signal.removeEventListener("abort", cancel);
  }
  // A cancelled read ends as if it were complete.
  if (signal.aborted) throw new Unreachable("the connection was replaced");
  return events;
}

export async function readStream(
  { client, options, signal }: Attempt,
  stream: string,
  { after, backwards, limit }: ReadOptions<number>,
): Promise<esdb.RecordedEvent[]> {
  if (backwards && after !== undefined && after < 1) return [];
  const edge = backwards ? esdb.END : esdb.START;
  const read = client.readStream(stream, {
    ...options,
    direction: backwards ? esdb.BACKWARDS : esdb.FORWARDS,
    fromRevision: after === undefined ? edge : BigInt(after + (backwards ? -1 : 1)),
    maxCount: limit,
  });
  return await collect(read, signal);
}

/** Unfiltered: system events and other programs' are among them. */
export function readAll(
  { client, options, signal }: Attempt,
  fromPosition: esdb.ReadPosition,
  { backwards, limit }: Omit<ReadOptions<never>, "after">,
): Promise<esdb.RecordedEvent[]> {
  const direction = backwards ? esdb.BACKWARDS : esdb.FORWARDS;
  return collect(client.readAll({ ...options, fromPosition, direction, maxCount: limit }), signal);
}
