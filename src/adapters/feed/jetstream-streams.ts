import * as nats from "nats";
import type { Bookmark } from "../../app/ports/event-outlet.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { isRecord } from "../../domain/shared/json.ts";
import { DAY, MINUTE } from "../../domain/shared/durations.ts";
import type { FeedSettings } from "../../domain/network/model.ts";
import { EVENTS_SUBJECT } from "../../projections/feed/shapes.ts";

export const EVENTS_STREAM = "AIRLEDGER_EVENTS";
/** Holds one message, for when the events have all expired or been purged. */
const BOOKMARK_STREAM = "AIRLEDGER_BOOKMARK";
export const BOOKMARK_SUBJECT = "airledger.feed.bookmark";

const NOT_FOUND = 404;

function unlessMissing<Result>(request: Promise<Result>): Promise<Result | null> {
  return request.catch((error: nats.NatsError) =>
    error.api_error?.code === NOT_FOUND ? null : Promise.reject(error)
  );
}

export interface Streams {
  events: nats.StreamInfo;
  warning: string | null;
}

/** An existing stream keeps all else that its administrator has set. */
export async function ensureStreams(
  { streams }: nats.JetStreamManager,
  source: string,
  { maxAgeDays, maxMegabytes, replicas }: FeedSettings,
): Promise<Streams> {
  const description = `Events of ${source}`;
  const limits = {
    max_age: nats.nanos((maxAgeDays ?? 0) * DAY),
    max_bytes: maxMegabytes === null ? -1 : maxMegabytes * 1024 * 1024,
    num_replicas: replicas,
  };
  let warning: string | null = null;
  async function ensure(
    config: Partial<nats.StreamConfig> & { name: string },
    wanted: Partial<nats.StreamConfig>,
  ): Promise<nats.StreamInfo> {
    const info = await unlessMissing(streams.info(config.name)) ??
      await streams.add({ ...config, ...wanted, storage: nats.StorageType.File })
        .catch((error: unknown) => {
          const hint = "check the feed's limits in the settings";
          throw new Error(`NATS cannot create ${config.name}: ${messageOf(error)}; ${hint}`);
        });
    const owner = /^Events of (urn:\S+)$/.exec(info.config.description ?? "")?.[1] ?? source;
    if (owner !== source) {
      throw new Error(
        `${config.name} holds the events of another log, ${owner}. Delete that stream, or use ` +
          "another NATS account",
      );
    }
    const held = Object.entries(wanted).every(([name, value]) =>
      Reflect.get(info.config, name) === value
    );
    if (!held) {
      await streams.update(config.name, wanted).catch((error: unknown) =>
        warning ??= `NATS refuses the limits, so ${config.name} keeps its own: ${messageOf(error)}`
      );
    }
    return info;
  }
  const events = await ensure(
    {
      name: EVENTS_STREAM,
      subjects: [`${EVENTS_SUBJECT}.>`],
      duplicate_window: nats.nanos(2 * MINUTE),
    },
    { description, ...limits },
  );
  await ensure(
    { name: BOOKMARK_STREAM, subjects: [BOOKMARK_SUBJECT], max_msgs: 1, max_bytes: 65_536 },
    { num_replicas: replicas },
  );
  return { events, warning };
}

function bookmarkIn(
  message: nats.StoredMsg | null,
  marks: Record<string, string>,
): Bookmark | null {
  try {
    const body: unknown = message?.json();
    const isOurs = isRecord(body) && Object.entries(marks).every(([name, is]) => body[name] === is);
    return isOurs ? { id: String(body.id), sequence: String(body.sequence) } : null;
  } catch {
    return null;
  }
}

/** The last message says it exactly. The bookmark, which may lag, stands in if that is gone. */
export async function readBookmark(
  { streams }: nats.JetStreamManager,
  { state: { last_seq: seq }, created }: nats.StreamInfo,
  source: string,
): Promise<Bookmark | null> {
  if (seq === 0) return null;
  const last = await unlessMissing(streams.getMessage(EVENTS_STREAM, { seq }));
  return bookmarkIn(last, { source }) ?? bookmarkIn(
    await unlessMissing(streams.getMessage(BOOKMARK_STREAM, { last_by_subj: BOOKMARK_SUBJECT })),
    { created },
  );
}
