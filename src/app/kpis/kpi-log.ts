import pLimit from "p-limit";
import type { NewEvent, RecordedEvent } from "../../domain/event.ts";
import type { Sample } from "../../domain/kpis/sample.ts";
import { QUARTER, RAW, ROLLUPS, startOf, type Tier, TIERS } from "../../domain/kpis/tiers.ts";
import { FLEET, kpiStream } from "../../domain/streams.ts";
import * as rows from "../../projections/kpis/buckets.ts";
import type { Bucket, Selection } from "../../projections/kpis/buckets.ts";
import { packFrame, unpackFrame } from "../link/frame-packing.ts";
import type { Origin } from "../origin.ts";
import { type Services, systemOrigin } from "../services.ts";
import { CostlyRead } from "./costly-read.ts";
import { TimedStream, timeOf } from "./timed-stream.ts";

export const READ_CONCURRENCY = 16;

export function sampleIn({ attachment }: NewEvent): Sample {
  return JSON.parse(unpackFrame(attachment!));
}

/** An AP's chart is spared its clients, and the fleet's chart its zones and WLANs. */
function attachedKinds(subject: string): ("client" | "zone" | "wlan")[] {
  return subject === FLEET ? ["zone", "wlan"] : ["client"];
}

function selected(all: Bucket["rows"], selection: Selection): Bucket["rows"] {
  if (!("key" in selection)) {
    return Object.fromEntries(Object.entries(all).filter(([key]) => rows.selects(selection, key)));
  }
  const row = all[selection.key];
  return row ? { [selection.key]: row } : {};
}

/**
 * Samples and closed buckets are events, in a stream for each AP and tier, so any node can read
 * them and there is no other copy to rebuild. What is not closed yet is merged from the tier below.
 * A subject is a serial, or `FLEET`.
 */
export class KpiLog {
  readonly #fleetTail: CostlyRead<Bucket[]>;

  constructor(private readonly services: Services) {
    this.#fleetTail = new CostlyRead(services.clock);
  }

  stream(subject: string, tier: Tier): TimedStream {
    return new TimedStream(this.services.store, kpiStream(tier, subject));
  }

  sampleEvent(sample: Sample, origin: Origin): NewEvent {
    const data = { at: sample.time, clients: sample.clients.length };
    const event = this.services.ledger.stamp({ type: "KpiSampleRecorded", data }, origin);
    return { ...event, attachment: packFrame(JSON.stringify(sample)) };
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
    const stream = this.stream(subject, tier);
    const newest = await stream.newest();
    const events = await stream.between(from, to, newest);
    if (!tier.finer) return events.map((event) => rows.bucketOf(sampleIn(event), selection));
    const closed = events.map((event) => this.#bucketIn(event, subject, selection));
    const start = Math.max(from, newest ? timeOf(newest) + tier.step : 0);
    if (start >= to) return closed;
    const end = startOf(tier, to - 1) + tier.step;
    if (subject !== FLEET || tier !== QUARTER) {
      return [...closed, ...await this.#merge(subject, tier, start, end, selection)];
    }
    const tail = await this.#fleetTail.get(`${start} ${end}`, () => this.#gatherFleet(start, end));
    return [
      ...closed,
      ...tail.map((bucket) => ({ ...bucket, rows: selected(bucket.rows, selection) })),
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
      for (
        const bucket of start < end
          ? await this.#merge(subject, tier, start, end, rows.EVERY_ROW)
          : []
      ) {
        last = await stream.append(this.bucketEvent(subject, bucket, origin), last);
      }
    }
  }

  /** Call only after `close`: nothing may go before it is in the tier above. */
  async removeExpired(subject: string, now: number): Promise<void> {
    for (const tier of TIERS) {
      await this.stream(subject, tier).removeBefore(now - tier.keptFor - tier.step);
    }
  }

  bucketEvent(subject: string, bucket: Bucket, origin: Origin): NewEvent {
    const { at, zoneId, rows: all } = rows.withinClientLimit(bucket);
    const attached = selected(all, { kinds: attachedKinds(subject) });
    const inline = Object.fromEntries(Object.entries(all).filter(([key]) => !(key in attached)));
    const data = { at, zoneId, rows: inline };
    const event = this.services.ledger.stamp({ type: "KpiBucketClosed", data }, origin);
    return { ...event, attachment: packFrame(JSON.stringify(attached)) };
  }

  #bucketIn({ data, attachment }: RecordedEvent, subject: string, selection: Selection): Bucket {
    const bucket = data as Bucket;
    const needed = attachedKinds(subject).some((kind) => rows.selectsKind(selection, kind));
    const all = needed ? { ...bucket.rows, ...JSON.parse(unpackFrame(attachment!)) } : bucket.rows;
    return { ...bucket, rows: selected(all, selection) };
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
          fleet.add(
            bucket,
          );
        }
      },
    );
    return fleet.buckets();
  }
}
