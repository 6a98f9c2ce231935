import pLimit from "p-limit";
import type { PingRound } from "../../domain/agent/pings.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import type { Sample } from "../../domain/kpis/sample.ts";
import { QUARTER, RAW, ROLLUPS, startOf, type Tier, TIERS } from "../../domain/kpis/tiers.ts";
import { FLEET, kpiStream, pingsStream } from "../../domain/streams.ts";
import * as rows from "../../projections/kpis/buckets.ts";
import type { Bucket, Selection } from "../../projections/kpis/buckets.ts";
import type { Origin } from "../runtime/origin.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { SlowReadCache } from "./slow-read-cache.ts";
import { packRows, unpackRows } from "../events/packing/rows.ts";
import { packSample, unpackSample } from "../events/packing/sample.ts";
import { TimedStream, timeOf } from "./timed-stream.ts";

export const READ_CONCURRENCY = 16;

export function sampleIn({ attachment }: NewEvent): Sample {
  return unpackSample(attachment!);
}

function bucketIn({ data, attachment }: NewEvent, selection: Selection): Bucket {
  return { ...data as Bucket, rows: unpackRows(attachment!, selection) };
}

function narrowed(bucket: Bucket, selection: Selection): Bucket {
  const wanted = Object.entries(bucket.rows).filter(([key]) => rows.selects(selection, key));
  return { ...bucket, rows: Object.fromEntries(wanted) };
}

/**
 * Samples and closed buckets are events, in a stream for each AP and tier, so any node can read
 * them and there is no other copy to rebuild. What is not closed yet is merged from the tier below.
 * A subject is a serial, or `FLEET`.
 */
export class KpiLog {
  readonly #fleetTail: SlowReadCache<Bucket[]>;

  constructor(private readonly services: Services) {
    this.#fleetTail = new SlowReadCache(services.clock);
  }

  stream(subject: string, tier: Tier): TimedStream {
    return new TimedStream(this.services.store, kpiStream(tier, subject));
  }

  sampleEvent(sample: Sample, origin: Origin): NewEvent {
    const data = { at: sample.time, clients: sample.clients.length };
    const event = this.services.ledger.stamp({ type: "KpiSampleRecorded", data }, origin);
    return { ...event, attachment: packSample(sample) };
  }

  async lastSample(serial: string): Promise<Sample | null> {
    const event = await this.stream(serial, RAW).newest();
    return event ? sampleIn(event) : null;
  }

  /** The buckets that start in a range, oldest first, the open one included. */
  async buckets(
    subject: string,
    tier: Tier,
    from: number,
    to: number,
    selection: Selection,
  ): Promise<Bucket[]> {
    if (!tier.finer) return await this.#raw(subject, from, to, selection);
    const stream = this.stream(subject, tier);
    const newest = await stream.newest();
    const events = await stream.between(from, to, newest);
    const closed = events.map((event) => bucketIn(event, selection));
    const start = Math.max(from, newest ? timeOf(newest) + tier.step : 0);
    if (start >= to) return closed;
    const end = startOf(tier, to - 1) + tier.step;
    if (subject !== FLEET || tier !== QUARTER) {
      return [...closed, ...await this.#merge(subject, tier, start, end, selection)];
    }
    const tail = await this.#fleetTail.get(`${start} ${end}`, () => this.#gatherFleet(start, end));
    return [
      ...closed,
      ...tail.map((bucket) => narrowed(bucket, selection)),
    ];
  }

  /** Closes the buckets that end by `horizon`. Those that ended by `done` are known to be closed. */
  async close(subject: string, horizon: number, done = -1): Promise<void> {
    const origin = systemOrigin(this.services);
    for (const tier of ROLLUPS) {
      const end = startOf(tier, horizon);
      if (end <= done) return;
      const stream = this.stream(subject, tier);
      const newest = await stream.newest();
      let last = newest?.revision ?? null;
      const start = newest ? timeOf(newest) + tier.step : 0;
      if (start >= end) continue;
      for (const bucket of await this.#merge(subject, tier, start, end, rows.EVERY_ROW)) {
        last = await stream.append(this.bucketEvent(bucket, origin), last);
      }
    }
  }

  /** Call only after `close`: nothing may go before it is in the tier above. */
  async removeExpired(subject: string, now: number): Promise<void> {
    for (const tier of TIERS) {
      await this.stream(subject, tier).removeBefore(now - tier.keptFor - tier.step);
    }
    if (subject !== FLEET) await this.#pings(subject).removeBefore(now - RAW.keptFor - RAW.step);
  }

  bucketEvent({ at, zoneId, rows }: Bucket, origin: Origin): NewEvent {
    const event = this.services.ledger.stamp(
      { type: "KpiBucketClosed", data: { at, zoneId } },
      origin,
    );
    return { ...event, attachment: packRows(rows) };
  }

  #pings(serial: string): TimedStream {
    return new TimedStream(this.services.store, pingsStream(serial));
  }

  /** Pings come apart from state reports. From 15 minutes up they share the buckets. */
  async #raw(serial: string, from: number, to: number, selection: Selection): Promise<Bucket[]> {
    const within = async (stream: TimedStream) => stream.between(from, to, await stream.newest());
    const wantsPings = rows.selectsKind(selection, "ping");
    const rounds = wantsPings ? await within(this.#pings(serial)) : [];
    const samples = wantsPings && "key" in selection ? [] : await within(this.stream(serial, RAW));
    return [
      ...samples.map((event) => rows.bucketOf(sampleIn(event), selection)),
      ...rounds.map(({ data }) => rows.bucketOfPings(data as PingRound, selection)),
    ].sort((a, b) => a.at - b.at);
  }

  async #merge(
    subject: string,
    tier: Tier,
    from: number,
    to: number,
    selection: Selection,
  ): Promise<Bucket[]> {
    if (subject === FLEET && tier === QUARTER) return await this.#gatherFleet(from, to);
    return rows.coarsened(await this.buckets(subject, tier.finer!, from, to, selection), tier);
  }

  async #gatherFleet(from: number, to: number): Promise<Bucket[]> {
    const fleet = new rows.FleetBuckets();
    const selection: Selection = { kinds: [rows.WHOLE, "wlan"] };
    await pLimit(READ_CONCURRENCY).map(
      this.services.ledger.models.accessPoints.keys(),
      async (serial) => {
        for (const bucket of await this.buckets(serial, QUARTER, from, to, selection)) {
          fleet.add(bucket);
        }
      },
    );
    return fleet.buckets();
  }
}
