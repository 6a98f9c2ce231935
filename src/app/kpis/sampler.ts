import { Buffer } from "node:buffer";
import type { NewEvent, RecordedEvent } from "../../domain/shared/event.ts";
import type { ClientEvent } from "../../domain/kpis/events.ts";
import type { Network, Report } from "../../domain/kpis/report.ts";
import { nextSample, type Sample } from "../../domain/kpis/sample.ts";
import { sessionChanges } from "../../domain/kpis/sessions.ts";
import { QUARTER, RAW, startOf } from "../../domain/kpis/tiers.ts";
import { DAY } from "../../domain/shared/durations.ts";
import { clientsStream, messagesStream } from "../../domain/streams.ts";
import { intentFor } from "../../projections/expected-state/intent.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { unpackFrame } from "../events/frame-packing.ts";
import { reportIn } from "../link/received.ts";
import type { Origin } from "../runtime/origin.ts";
import { RevisionConflict } from "../ports/event-store.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { KeyedQueue } from "../runtime/keyed-queue.ts";
import { type KpiLog, sampleIn } from "./kpi-log.ts";
import { unpackSample } from "../events/packing/sample.ts";
import { timeOf } from "./timed-stream.ts";

export const SESSIONS_KEPT_DAYS = 366;

/** How far back an AP's frames are searched for reports that have no sample. */
const MAX_MISSED_FRAMES = 200;
const FRAME_CHUNK = 8;
const MAX_CONFLICTS = 5;

/** Where the sampling of one AP stands. All of it can be read back from the log. */
interface Progress {
  sessionId: string | undefined;
  sample: Sample | null;
  packed: string | null;
  /** Of that sample, and of the frame that it was made from. */
  revision: number | null;
  frameId: string | null;
  /** Buckets that end by this time are closed, so no sample may be dated before it. */
  closedThrough: number;
}

/** Between reports the sample is packed, in a string: an eighth of the memory, and one object. */
type Resting = Omit<Progress, "sample">;

function woken({ sessionId, packed, revision, frameId, closedThrough }: Resting): Progress {
  const sample = packed === null ? null : unpackSample(Buffer.from(packed, "latin1"));
  return { sessionId, sample, packed, revision, frameId, closedThrough };
}

function resting({ sessionId, packed, revision, frameId, closedThrough }: Progress): Resting {
  return { sessionId, packed, revision, frameId, closedThrough };
}

function packedIn({ attachment }: NewEvent): string {
  const { buffer, byteOffset, length } = attachment!;
  return Buffer.from(buffer, byteOffset, length).toString("latin1");
}

/**
 * Turns state reports into samples and closes their buckets. A sample names its report, so whoever
 * takes an AP over first samples the reports that its last node stored and did not get to.
 */
export class Sampler {
  /** Samples stored since start. */
  total = 0;
  readonly #queue = new KeyedQueue();
  /** For the APs connected here only. */
  readonly #progress = new Map<string, Resting>();
  readonly #expiringStreams = new Set<string>();

  constructor(private readonly services: Services, private readonly log: KpiLog) {}

  /** The last sample, if this node holds it and the AP has been nowhere else since. */
  held(serial: string): Sample | null {
    const progress = this.#progress.get(serial);
    return progress && progress.sessionId === this.#sessionHere(serial)
      ? woken(progress).sample
      : null;
  }

  forget(serial: string): void {
    this.#progress.delete(serial);
  }

  /** For a report that is in the log. Gives its sample; null if it has none, or a later one has. */
  sample(serial: string, event: NewEvent, report: Report): Promise<Sample | null> {
    return this.#inTurn(serial, async (progress, justLoaded) => {
      if (!justLoaded && progress.frameId !== event.id) {
        await this.#add(serial, progress, event, report);
      }
      return progress.frameId === event.id ? progress.sample : null;
    });
  }

  /** Closes the buckets that end by `horizon`. Gives the time of the last sample. */
  close(serial: string, horizon: number, done?: number): Promise<number | null> {
    return this.#inTurn(serial, async (progress) => {
      progress.closedThrough = Math.max(progress.closedThrough, startOf(QUARTER, horizon));
      await this.log.close(serial, horizon, done);
      return progress.sample?.time ?? null;
    });
  }

  #sessionHere(serial: string): string | undefined {
    const { session } = accessPointState(this.services.ledger.models, serial);
    return session?.node === this.services.node ? session.id : undefined;
  }

  #inTurn<Result>(
    serial: string,
    work: (progress: Progress, justLoaded: boolean) => Promise<Result>,
  ): Promise<Result> {
    return this.#queue.take(serial, async () => {
      for (let conflicts = 0;; conflicts++) {
        const kept = this.#progress.get(serial);
        const isCurrent = kept !== undefined && kept.sessionId === this.#sessionHere(serial);
        try {
          const progress = isCurrent ? woken(kept) : await this.#load(serial);
          const result = await work(progress, !isCurrent);
          const stays = progress.sessionId && progress.sessionId === this.#sessionHere(serial);
          if (stays) this.#progress.set(serial, resting(progress));
          else this.forget(serial);
          return result;
        } catch (error) {
          // The write may have landed, or another node's did. The log knows.
          this.forget(serial);
          if (!(error instanceof RevisionConflict) || conflicts === MAX_CONFLICTS) throw error;
        }
      }
    });
  }

  async #load(serial: string): Promise<Progress> {
    const sessionId = this.#sessionHere(serial);
    const last = await this.log.stream(serial, RAW).newest();
    const closed = await this.log.stream(serial, QUARTER).newest();
    const progress: Progress = {
      sessionId,
      sample: last ? sampleIn(last) : null,
      packed: last ? packedIn(last) : null,
      revision: last?.revision ?? null,
      frameId: last?.metadata.causationId ?? null,
      closedThrough: closed ? timeOf(closed) + QUARTER.step : 0,
    };
    for (const event of await this.#missedReports(serial, progress)) {
      const report = reportIn(this.services, serial, JSON.parse(unpackFrame(event.attachment!)));
      if (report) await this.#add(serial, progress, event, report);
    }
    return progress;
  }

  /** Oldest first. */
  async #missedReports(serial: string, { frameId, sample }: Progress): Promise<RecordedEvent[]> {
    const { store, clock } = this.services;
    // Frames may outlive samples, and those of long ago must not be counted again.
    const oldest = (sample?.time ?? clock.now()) - DAY;
    const missed: RecordedEvent[] = [];
    let after: number | undefined;
    for (let read = 0; read < MAX_MISSED_FRAMES; read += FRAME_CHUNK) {
      const chunk = await store.read(messagesStream(serial), {
        after,
        backwards: true,
        limit: FRAME_CHUNK,
      });
      const known = chunk.findIndex(({ id, metadata }) =>
        id === frameId || Date.parse(metadata.time) < oldest
      );
      missed.push(
        ...chunk.slice(0, known < 0 ? undefined : known).filter(({ type }) =>
          type === "StateReceived"
        ),
      );
      if (known >= 0 || chunk.length < FRAME_CHUNK) break;
      after = chunk.at(-1)!.revision;
    }
    return missed.reverse();
  }

  async #add(serial: string, progress: Progress, event: NewEvent, report: Report): Promise<void> {
    // It counts as a missed report: a sample would end every session and show no clients.
    if (report.unknown.clients) return;
    const { models } = this.services.ledger;
    const accessPoint = models.network.accessPoints.get(serial);
    const { zone, wlans = [] } = accessPoint ? intentFor(models.network, accessPoint) : {};
    const received = Date.parse(event.metadata.time);
    const sample = nextSample(progress.sample, report, {
      time: Math.max(received, progress.closedThrough, progress.sample?.time ?? 0),
      zoneId: zone?.id ?? null,
      wlanIdOf: ({ ssid, band }: Network) =>
        wlans.find((wlan) => wlan.ssid === ssid && (!band || wlan.bands.includes(band)))?.id ??
          null,
    });
    const origin = systemOrigin(this.services, event);
    const changes = sessionChanges(serial, progress.sample, sample);
    const stored = this.log.sampleEvent(sample, origin);
    // Before the writes, so that the old sample is garbage meanwhile. A failure discards all this.
    Object.assign(progress, { sample, packed: packedIn(stored), frameId: event.id });
    // Sessions first: a crash between the two then repeats them, which readers allow for.
    if (changes.length > 0) await this.#recordSessions(changes, origin);
    progress.revision = await this.log.stream(serial, RAW).append(stored, progress.revision);
    this.total++;
  }

  async #recordSessions(changes: ClientEvent[], origin: Origin): Promise<void> {
    const { store, ledger } = this.services;
    const byStream = Map.groupBy(changes, ({ data }) => clientsStream(data.mac));
    await Promise.all([...byStream].map(async ([stream, facts]) => {
      if (!this.#expiringStreams.has(stream)) {
        await store.setMaxAge(stream, SESSIONS_KEPT_DAYS * DAY / 1000);
      }
      this.#expiringStreams.add(stream);
      await store.append(stream, facts.map((fact) => ledger.stamp(fact, origin)), "any");
    }));
  }
}
