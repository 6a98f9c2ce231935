import pLimit from "p-limit";
import { invalid, Refusal } from "../../domain/shared/errors.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import type { Association } from "../../domain/kpis/events.ts";
import type { Sample } from "../../domain/kpis/sample.ts";
import { associationOf } from "../../domain/kpis/sessions.ts";
import { RAW, startOf } from "../../domain/kpis/tiers.ts";
import { DAY } from "../../domain/shared/durations.ts";
import { clientsStream, FLEET } from "../../domain/streams.ts";
import { type Bucket, merged, rowKey } from "../../projections/kpis/buckets.ts";
import { type ClientSession, sessionsFrom } from "../../projections/kpis/client-history.ts";
import { CLIENT, GROUP } from "../../projections/kpis/figures.ts";
import { isFresh, type Snapshot } from "../../projections/kpis/latest.ts";
import type { Viewpoint } from "../history/past.ts";
import type { Services } from "../runtime/services.ts";
import { SlowReadCache } from "./slow-read-cache.ts";
import { type KpiLog, READ_CONCURRENCY, sampleIn } from "./kpi-log.ts";
import type { Sampler } from "./sampler.ts";
import {
  type AnyColumns,
  metricsIn,
  rangeOf,
  type RangeQuery,
  type Series,
  seriesFrom,
} from "./series.ts";

/** A client shares its stream with one in 4,096 of the others. */
const MAX_SESSION_EVENTS_SCANNED = 20_000;
const SESSION_CHUNK = 500;

type Moment = Omit<Viewpoint, "isHealthy">;

export type SeriesQuery = RangeQuery & { metrics?: string };

/** Answers from the log, so on any node. */
export class KpiQueries {
  readonly #snapshot: SlowReadCache<Snapshot>;
  readonly #pastSnapshot: SlowReadCache<Snapshot>;

  constructor(
    private readonly services: Services,
    readonly log: KpiLog,
    private readonly sampler: Sampler,
  ) {
    this.#snapshot = new SlowReadCache(services.clock);
    this.#pastSnapshot = new SlowReadCache(services.clock);
  }

  async lastSample(serial: string): Promise<Sample | null> {
    return this.sampler.held(serial) ?? await this.log.lastSample(serial);
  }

  /** The last one by then. Samples expire, and an empty answer would say that nobody was there. */
  async sampleAt(serial: string, { now, isPast }: Moment): Promise<Sample | null> {
    if (!isPast) return await this.lastSample(serial);
    if (now < this.services.clock.now() - RAW.keptFor) {
      const others = "A series or a client's whereabouts reaches further back";
      throw invalid("at", `Samples are kept for ${RAW.keptFor / DAY} days. ${others}`);
    }
    const event = await this.log.stream(serial, RAW).lastUpTo(now);
    return event ? sampleIn(event) : null;
  }

  async snapshotOf(serials: Iterable<string>, moment = this.#present()): Promise<Snapshot> {
    const { models, now } = moment;
    const online = [...serials].filter((serial) => models.accessPoints.get(serial)?.session).sort();
    const samples = await pLimit(READ_CONCURRENCY).map(online, (one) => this.sampleAt(one, moment));
    return new Map(online.flatMap((serial, index) => {
      const sample = samples[index];
      return sample && isFresh(models, serial, sample, now) ? [[serial, sample]] : [];
    }));
  }

  snapshot(moment = this.#present()): Promise<Snapshot> {
    const read = () => this.snapshotOf(moment.models.network.accessPoints.keys(), moment);
    return moment.isPast
      ? this.#pastSnapshot.get(String(moment.now), read)
      : this.#snapshot.get("", read);
  }

  #present(): Moment {
    return { models: this.services.ledger.models, now: this.services.clock.now(), isPast: false };
  }

  /** One row of an AP, or of the fleet, over time. */
  async series(
    subject: string,
    key: string,
    query: SeriesQuery,
    columns: AnyColumns = GROUP,
  ): Promise<Series> {
    const range = rangeOf(query, this.services.clock.now(), { ofFleet: subject === FLEET });
    const metrics = metricsIn(columns, query.metrics);
    const buckets = await this.log.buckets(subject, range.tier, range.from, range.to, { key });
    return seriesFrom(buckets, key, range, columns, metrics);
  }

  /** Oldest first. `complete` is false if the search gave up before it reached `from`. */
  async sessions(
    mac: string,
    from: number,
  ): Promise<{ sessions: ClientSession[]; complete: boolean }> {
    const { events, complete } = await this.#sessionEvents(mac, from);
    const seen = events.map(({ data }) => ({ ...data as Association, active: false }));
    const { ledger: { models }, clock } = this.services;
    // A session that has no end in the log ends, so far, with its AP's last report.
    const open = sessionsFrom(seen).filter((session) =>
      !events.some(({ type, data }) =>
        type === "ClientLeft" && (data as Association).lastSeenAt === session.lastSeenAt
      )
    );
    for (const serial of new Set(open.map(({ serial }) => serial))) {
      const sample = await this.lastSample(serial);
      for (const client of sample?.clients.filter((client) => client.mac === mac) ?? []) {
        const active = isFresh(models, serial, sample!, clock.now());
        seen.push({ ...associationOf(serial, sample!, client), active });
      }
    }
    if (seen.length === 0 && complete) {
      throw new Refusal("not-found", `No AP has reported client ${mac}`);
    }
    return { sessions: sessionsFrom(seen), complete };
  }

  /** Follows a client from AP to AP. With `serial`, it reaches back past the sessions that are kept. */
  async clientSeries(mac: string, query: SeriesQuery & { serial?: string }): Promise<Series> {
    const range = rangeOf(query, this.services.clock.now());
    const { tier } = range;
    const key = rowKey("client", mac);
    const metrics = metricsIn(CLIENT, query.metrics);
    const visits = query.serial
      ? [{ serial: query.serial, from: range.from, to: range.to }]
      : await this.#visits(mac, range.from);
    const parts = await pLimit(READ_CONCURRENCY).map(visits, async ({ serial, from, to }) => {
      const start = Math.max(range.from, tier === RAW ? from : startOf(tier, from));
      const end = Math.min(range.to, to);
      const buckets = start < end ? await this.log.buckets(serial, tier, start, end, { key }) : [];
      for (const { rows } of buckets) if (rows[key]) rows[key].last = { serial, ...rows[key].last };
      return buckets;
    });
    const byTime = Map.groupBy(parts.flat().sort((a, b) => a.at - b.at), ({ at }) => at);
    const buckets = [...byTime].map(([at, same]): Bucket => merged(at, same));
    return seriesFrom(buckets, key, range, CLIENT, metrics);
  }

  /** For each AP, from the client's first session there to its last; the AP it was on last, last. */
  async #visits(
    mac: string,
    since: number,
  ): Promise<{ serial: string; from: number; to: number }[]> {
    const visits = new Map<string, { serial: string; from: number; to: number }>();
    for (const { serial, startedAt, lastSeenAt } of (await this.sessions(mac, since)).sessions) {
      const { from = Date.parse(startedAt), to = 0 } = visits.get(serial) ?? {};
      visits.delete(serial);
      visits.set(serial, { serial, from, to: Math.max(to, Date.parse(lastSeenAt) + 1) });
    }
    return [...visits.values()];
  }

  async #sessionEvents(
    mac: string,
    from: number,
  ): Promise<{ events: RecordedEvent[]; complete: boolean }> {
    const events: RecordedEvent[] = [];
    let after: number | undefined;
    for (let scanned = 0; scanned < MAX_SESSION_EVENTS_SCANNED; scanned += SESSION_CHUNK) {
      const options = { after, backwards: true, limit: SESSION_CHUNK };
      const chunk = await this.services.store.read(clientsStream(mac), options);
      events.push(...chunk.filter(({ data }) => (data as Association).mac === mac));
      // A session that was going on at `from` began before it, so the search goes one further.
      const reached = events.some(({ type, data }) =>
        type === "ClientAssociated" && Date.parse((data as Association).startedAt) <= from
      );
      if (reached || chunk.length < SESSION_CHUNK) return { events, complete: true };
      after = chunk.at(-1)!.revision;
    }
    return { events, complete: false };
  }
}
