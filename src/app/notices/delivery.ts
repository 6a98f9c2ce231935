import { doubled } from "../../domain/shared/backoff.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import type { Channel, Delivery, Notice } from "../../domain/notices/model.ts";
import { NOTICES_STREAM } from "../../domain/streams.ts";
import { clipped } from "../../domain/shared/text.ts";
import type { Notifier } from "../ports/notifier.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { digestItem, isAnnounced, summaryOf } from "./digest.ts";

/** A digest goes when nothing has happened for a while, so that one outage makes one message. */
const QUIET_MS = 30_000;
const MAX_GATHERING_MS = 180_000;
const MAX_EVENTS_PER_DIGEST = 5_000;

const FIRST_RETRY_MS = 30_000;
const MAX_RETRY_MS = 3_600_000;

function retryTime({ attempts, at }: NonNullable<Delivery["failure"]>): number {
  return Date.parse(at) + doubled(FIRST_RETRY_MS, attempts - 1, MAX_RETRY_MS);
}

function sendTime(events: RecordedEvent[]): number {
  const [first, last] = [events[0]!, events.at(-1)!].map(({ metadata }) =>
    Date.parse(metadata.time)
  );
  return Math.min(last! + QUIET_MS, first! + MAX_GATHERING_MS);
}

function concerns({ minSeverity }: Channel, event: RecordedEvent): boolean {
  return isAnnounced(event) &&
    (minSeverity === "warning" || (event.data as Notice).severity === "critical");
}

/** Under the lease: tells each channel of every notice, in order and at least once. */
export function noticeDelivery(
  services: Services,
  notifier: Notifier,
  controller: string,
): Reactor {
  const { ledger, store, clock, log } = services;
  const { channels, deliveries } = ledger.models.notices;
  /** How far each channel's reading has got past events that were not for it. */
  const skipped = new Map<string, number>();
  /** Channels that have a time set, before which more notices change nothing. */
  const waiting = new Set<string>();

  async function send(channel: Channel, events: RecordedEvent[]): Promise<void> {
    const channelId = channel.id;
    const through = events.at(-1)!.revision;
    const items = events.map((event) => digestItem(ledger.models, event));
    const digest = { id: `${channelId}-${through}`, controller, summary: summaryOf(items), items };
    const outcome = await notifier.send(channel, digest).then(
      (warning) => ({ warning, error: null }),
      (error) => ({ warning: null, error: clipped(messageOf(error)) }),
    );
    const error = outcome.error ?? outcome.warning;
    if (error) log.warn("Could not deliver notices", { channel: channel.name, error });
    const origin = systemOrigin(services, events.at(-1));
    await ledger.execute("notices", {
      type: "NoteDelivery",
      channelId,
      through,
      ...outcome,
      now: clock.now(),
    }, origin);
  }

  async function deliver(id: string): Promise<number | undefined> {
    for (;;) {
      const channel = channels.get(id);
      const delivery = deliveries.get(id);
      if (!channel || !delivery) return void skipped.delete(id);
      const { failure } = delivery;
      if (failure && retryTime(failure) > clock.now()) return retryTime(failure);
      const after = Math.max(delivery.through, skipped.get(id) ?? -1);
      const limit = Math.min(MAX_EVENTS_PER_DIGEST, failure ? failure.through - after : Infinity);
      const read = await store.read(NOTICES_STREAM, {
        after: after < 0 ? undefined : after,
        limit,
      });
      if (read.length === 0) return;
      const events = read.filter((event) => concerns(channel, event));
      if (events.length === 0) skipped.set(id, read.at(-1)!.revision);
      else if (!failure && sendTime(events) > clock.now()) return sendTime(events);
      else await send(channel, events);
    }
  }

  const reconciler = new Reconciler("notice-delivery", services, async (id) => {
    waiting.delete(id);
    const time = await deliver(id);
    if (time !== undefined) waiting.add(id);
    return time;
  });

  for (const id of channels.keys()) reconciler.check(id);
  return {
    onEvent(event) {
      const mended = event.type === "NoticeChannelChanged";
      if (!mended && !isAnnounced(event)) return;
      for (const id of channels.keys()) if (mended || !waiting.has(id)) reconciler.check(id);
    },
    stop: () => reconciler.stop(),
  };
}
