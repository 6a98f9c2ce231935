import { text } from "node:stream/consumers";
import { systemClock } from "../src/adapters/system/clock.ts";
import { jsonLogger } from "../src/adapters/system/json-logger.ts";
import { KpiLog } from "../src/app/kpis/kpi-log.ts";
import { systemOrigin } from "../src/app/runtime/services.ts";
import type { ApiClient } from "../src/cli/api-client.ts";
import { readConfig } from "../src/controller/config.ts";
import { openCore } from "../src/controller/core.ts";
import { isoTime, type NewEvent } from "../src/domain/shared/event.ts";
import { readReport } from "../src/domain/kpis/report.ts";
import { nextSample, type Sample } from "../src/domain/kpis/sample.ts";
import { RAW, ROLLUPS, startOf } from "../src/domain/kpis/tiers.ts";
import { DAY, HOUR, MINUTE } from "../src/domain/shared/durations.ts";
import { bucketOf, EVERY_ROW, merged } from "../src/projections/kpis/buckets.ts";
import { settingsFor } from "./controller-process.ts";
import { changingState } from "./states.ts";

const YEAR = 366 * DAY;
const EVENTS_PER_APPEND = 50;
const REPEATS = 11;

/**
 * Gives a stopped controller's AP what each tier would hold after a year: three days of samples,
 * and buckets that repeat theirs. Returns the MAC of a client that was there throughout.
 */
export async function storeYear(dataDir: string, serial: string, now: number): Promise<string> {
  await using owned = new AsyncDisposableStack();
  const environment = { clock: systemClock, log: jsonLogger("error", console.error) };
  const { services } = await openCore(readConfig(settingsFor(dataDir)), environment, owned);
  const [log, origin, nextState] = [new KpiLog(services), systemOrigin(services), changingState(0)];
  async function store(stream: string, events: NewEvent[]): Promise<void> {
    while (events.length) {
      await services.store.append(stream, events.splice(0, EVENTS_PER_APPEND), "any");
    }
  }

  const samples: Sample[] = [];
  for (let time = now - RAW.keptFor; time < now; time += MINUTE) {
    const context = { time, zoneId: null, wlanIdOf: () => "wlan" };
    samples.push(nextSample(samples.at(-1) ?? null, readReport(nextState(), null)!, context));
  }
  await store(
    log.stream(serial, RAW).name,
    samples.map((sample) => log.sampleEvent(sample, origin)),
  );
  const minutes = samples.map((sample) => bucketOf(sample, EVERY_ROW));
  for (const tier of ROLLUPS) {
    const groups = [...Map.groupBy(minutes, (_, index) => Math.floor(index * MINUTE / tier.step))];
    const models = groups.map(([, group]) => merged(0, group));
    const count = Math.min(tier.keptFor, YEAR) / tier.step;
    await store(
      log.stream(serial, tier).name,
      Array.from({ length: count }, (_, index) => {
        const at = startOf(tier, now) - (count - index) * tier.step;
        return log.bucketEvent({ ...models[index % models.length]!, at }, origin);
      }),
    );
  }
  return samples[0]!.clients[0]!.mac;
}

/** How long ago each starts, and its length. Each is as long as its tier is ever picked for. */
const RANGES: Record<string, [number, number]> = {
  "3 hours": [3 * HOUR, 3 * HOUR],
  "1 day": [DAY, DAY],
  "7 days": [7 * DAY, 7 * DAY],
  "14 days": [14 * DAY, 14 * DAY],
  "30 days": [30 * DAY, 30 * DAY],
  "62 days, 300 ago": [300 * DAY, 62 * DAY],
  "1 year": [YEAR, YEAR],
};

/** The time to the last byte, with every metric: the median and the slowest. */
export async function measureCharts(
  api: ApiClient,
  serial: string,
  mac: string,
  now: number,
): Promise<Record<string, string>> {
  const routes = {
    AP: `/access-points/${serial}/kpis/series?`,
    radio: `/access-points/${serial}/kpis/series?radio=5G&`,
    client: `/clients/${mac}/kpis/series?serial=${serial}&`,
  };
  const queries = Object.entries(RANGES).map(([name, [ago, length]]) => [
    name,
    `from=${isoTime(now - ago)}&to=${isoTime(now - ago + length)}`,
  ]);
  const forced = `from=${isoTime(now - YEAR)}&resolution=2h`;
  queries.push(["1 year, forced to 2h", forced], ["the same, SNR only", `${forced}&metrics=snr`]);
  const figures: Record<string, string> = {};
  for (const [name, query] of queries) {
    const parts = [];
    for (const [kind, route] of Object.entries(routes)) {
      const times = [];
      let body = "";
      while (times.length < REPEATS) {
        const start = performance.now();
        body = await text(await api.open("GET", route + query));
        times.push(Math.round(performance.now() - start));
      }
      const { points, resolution } = JSON.parse(body);
      if (points.length === 0) throw new Error(`The ${kind} chart of ${name} is empty`);
      if (parts.length === 0) parts.push(`${points.length} of ${resolution}`);
      times.sort((a, b) => a - b);
      parts.push(`${kind} ${times[REPEATS >> 1]} ms (at most ${times.at(-1)})`);
    }
    figures[`Chart of ${name}`] = parts.join(", ");
  }
  return figures;
}
