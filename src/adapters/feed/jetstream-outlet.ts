import * as nats from "nats";
import type { Clock } from "../../app/ports/clock.ts";
import type {
  Bookmark,
  EventOutlet,
  OpenOutlet,
  OutgoingEvent,
} from "../../app/ports/event-outlet.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { dialNats } from "../bus/nats-dial.ts";
import { natsOptions, type NatsSettings } from "../bus/nats-options.ts";
import { BOOKMARK_SUBJECT, ensureStreams, readBookmark } from "./jetstream-streams.ts";

const TIMEOUT_MS = 5_000;
const BOOKMARK_INTERVAL_MS = 10_000;
const HEADER_BYTES = 512;

function explained(error: unknown): Error {
  const { code } = error as nats.NatsError;
  if (code === nats.ErrorCode.NoResponders) {
    return new Error("JetStream does not answer; start nats-server with it enabled (-js)");
  }
  return error instanceof nats.NatsError
    ? new Error(`JetStream failed: ${messageOf(error)}`)
    : error as Error;
}

/**
 * Each message names the sequence number that it must follow. So a lost one stops all behind it,
 * and a former lease holder cannot write between those of the new one.
 */
class Appender {
  #bookmarkedAt = -Infinity;

  constructor(
    private readonly client: nats.JetStreamClient,
    private readonly clock: Clock,
    private readonly created: string,
    private last: number,
  ) {}

  async publish(events: OutgoingEvent[]): Promise<void> {
    for (let done = 0; done < events.length;) done += await this.#sendFrom(events.slice(done));
    const { id, sequence }: Bookmark = events.at(-1)!;
    if (Math.abs(this.clock.now() - this.#bookmarkedAt) < BOOKMARK_INTERVAL_MS) return;
    await this.client.publish(
      BOOKMARK_SUBJECT,
      JSON.stringify({ id, sequence, created: this.created }),
    );
    this.#bookmarkedAt = this.clock.now();
  }

  /** Counts those that are now stored. A duplicate takes no number, which fails those after it. */
  async #sendFrom(events: OutgoingEvent[]): Promise<number> {
    const outcomes = await Promise.allSettled(events.map(({ subject, json, id }, index) => {
      const headers = nats.headers();
      headers.set("Content-Type", "application/cloudevents+json");
      // The client leaves out an expected 0.
      headers.set("Nats-Expected-Last-Sequence", String(this.last + index));
      return this.client.publish(subject, json, { msgID: id, headers });
    }));
    let sawDuplicate = false;
    for (const [index, outcome] of outcomes.entries()) {
      if (outcome.status === "rejected") {
        if (sawDuplicate) return index;
        throw outcome.reason;
      }
      if (outcome.value.duplicate) sawDuplicate = true;
      else this.last = outcome.value.seq;
    }
    return events.length;
  }
}

/** It has a connection of its own, so that a backlog of events cannot delay the heartbeats. */
export function jetStreamOutlet(settings: NatsSettings, name: string, clock: Clock): OpenOutlet {
  return async (source, limits): Promise<EventOutlet> => {
    const { servers, options } = natsOptions(settings);
    const connection = await dialNats(servers, { ...options, name });
    try {
      const manager = await connection.jetstreamManager({ timeout: TIMEOUT_MS });
      const { events, warning: refusal } = await ensureStreams(manager, source, limits);
      // Some releases take the number without a word.
      const isAlone = limits.replicas > 1 && !connection.info!.cluster;
      const warning = refusal ??
        (isAlone ? `NATS is no cluster, so it keeps 1 copy and not ${limits.replicas}` : null);
      const client = connection.jetstream({ timeout: TIMEOUT_MS });
      const appender = new Appender(client, clock, events.created, events.state.last_seq);
      const lost = new AbortController();
      void connection.closed().then(() => lost.abort());
      const sizes = [connection.info!.max_payload, events.config.max_msg_size];
      return {
        bookmark: await readBookmark(manager, events, source),
        maxBytes: Math.min(...sizes.filter((size) => size > 0)) - HEADER_BYTES,
        warning,
        lost: lost.signal,
        publish: (events) =>
          appender.publish(events).catch((error) => Promise.reject(explained(error))),
        [Symbol.asyncDispose]: () => connection.close(),
      };
    } catch (error) {
      await connection.close();
      throw explained(error);
    }
  };
}
