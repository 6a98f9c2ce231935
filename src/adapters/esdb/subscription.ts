import * as esdb from "@eventstore/db-client";
import type { Clock } from "../../app/ports/clock.ts";
import { sleep } from "../../app/runtime/timing.ts";
import { endsAppend } from "./codec.ts";
import type { Attempt, EsdbConnection } from "./connection.ts";
import { Unreachable } from "./failures.ts";

const BATCH_SIZE = 500;

/** The server's notices are queued among the events, so that none overtakes an event. */
type Item = esdb.ResolvedEvent & { caughtUp?: true; scannedTo?: esdb.Position };

export interface Following {
  after: esdb.Position;
  streamPattern: string;
  signal: AbortSignal;
}

async function* subscribeOnce(
  { client, options, signal: retired }: Attempt,
  { after, streamPattern, signal }: Following,
): AsyncIterable<Item[]> {
  const subscription = client.subscribeToAll({
    ...options,
    fromPosition: after,
    filter: esdb.streamNameFilter({
      regex: streamPattern,
      checkpointInterval: 32,
      checkpointReached: (_, scannedTo) => void subscription.push({ scannedTo }),
    }),
  }, { highWaterMark: BATCH_SIZE });
  subscription.on("caughtUp", () => subscription.push({ caughtUp: true }));
  subscription.on("error", () => {});
  const stop = (): void =>
    void subscription.destroy(new Unreachable("the connection was replaced"));
  for (const cause of [signal, retired]) cause.addEventListener("abort", stop);
  try {
    for await (const first of subscription) {
      const items: Item[] = [first];
      for (let next; items.length < BATCH_SIZE && (next = subscription.read());) items.push(next);
      yield items;
    }
  } finally {
    for (const cause of [signal, retired]) cause.removeEventListener("abort", stop);
    subscription.unsubscribe().catch(() => {});
  }
}

/** Follows `$all` through any outage, resubscribing from the last position that was processed. */
export async function* follow(
  connection: EsdbConnection,
  clock: Clock,
  following: Following,
): AsyncIterable<{ events: esdb.RecordedEvent[]; caughtUp: boolean }> {
  const { signal } = following;
  let { after } = following;
  let caughtUp = false;
  /** The start of an append, which no reader may see without the rest. */
  const held: esdb.RecordedEvent[] = [];
  while (!signal.aborted && !connection.closed.aborted) {
    const attempt = connection.attempt();
    try {
      for await (const items of subscribeOnce(attempt, { ...following, after })) {
        held.push(...items.flatMap(({ event }) => event ?? []));
        const events = held.splice(0, held.findLastIndex(endsAppend) + 1);
        const justCaughtUp: boolean = !caughtUp && items.some((item) => item.caughtUp);
        caughtUp ||= justCaughtUp;
        if (events.length > 0 || justCaughtUp) yield { events, caughtUp };
        for (const { event, scannedTo } of items) {
          const position = event?.position ?? scannedTo;
          if (position && position.commit > after.commit) after = position;
        }
      }
    } catch (error) {
      if (!signal.aborted) connection.noteFailure(attempt, error);
    }
    await sleep(clock, connection.timing.retryMs, signal);
  }
}
