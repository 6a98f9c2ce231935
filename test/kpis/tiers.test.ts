import { readdirSync, rmSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import fc from "fast-check";
import { KpiLog } from "../../src/app/kpis/kpi-log.ts";
import { metricsIn, rangeOf, seriesFrom } from "../../src/app/kpis/series.ts";
import { systemOrigin } from "../../src/app/runtime/services.ts";
import { RAW, TIERS } from "../../src/domain/kpis/tiers.ts";
import { CLIENT, GROUP } from "../../src/projections/kpis/figures.ts";
import { DAY, HOUR, MINUTE } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { clockAtMidnight, macOf, report, stateAt, station } from "../support/reports.ts";
import { assertHas, samplesOf, START } from "../support/samples.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("retention tiers");

const STEPS = { raw: 0, "15m": 15, "30m": 30, "1h": 60, "2h": 120, "1d": 1_440 };
const SERIES = `/access-points/${SERIAL}/kpis/series`;

const sum = (values) => values.reduce((a, b) => a + b, 0);

function direct(values) {
  if (values.length === 0) return { min: null, max: null, avg: null, stddev: null };
  const avg = sum(values) / values.length;
  const stddev = Math.sqrt(sum(values.map((value) => (value - avg) ** 2)) / values.length);
  return { min: Math.min(...values), max: Math.max(...values), avg, stddev };
}

/** Each client is new in each report and came a second before it, so its bytes are its volume. */
const Reports = fc.array(
  fc.record({
    gap: fc.oneof(
      ...[120, 900, 30_000].map((max) => fc.integer({ min: 10, max })),
      fc.constant(900),
    ),
    closes: fc.boolean(),
    clients: fc.array(
      fc.record({ rssi: fc.integer({ min: -94, max: -20 }), bytes: fc.nat(100_000_000) }),
      { maxLength: 6 },
    ),
  }),
  { minLength: 1, maxLength: 60, size: "max" },
);

test("each tier equals direct computation from the samples, closed or open", async () => {
  await using site = await startSite();
  const { services } = site.controller;
  const log = new KpiLog(services);
  let runs = 0;
  const check = async (reports) => {
    const serial = (++runs).toString(16).padStart(12, "0");
    let second = 0;
    const timed = reports.map((one) => ({ ...one, second: second += one.gap }));
    const stateOf = ({ second, clients }) =>
      stateAt(
        second / 60,
        clients.map(({ rssi, bytes }, n) => station(n, 0, { connected: 1, rssi, tx_bytes: bytes })),
      );
    const [, ...samples] = samplesOf([
      [0, stateAt(0)],
      ...timed.map((one) => [one.second, stateOf(one)]),
    ]);
    let revision = null;
    for (const [index, sample] of samples.entries()) {
      const event = log.sampleEvent(sample, systemOrigin(services));
      revision = await log.stream(serial, RAW).append(event, revision);
      if (timed[index].closes) await log.close(serial, sample.time);
    }

    for (const tier of TIERS) {
      const step = STEPS[tier.resolution] * 60 || 1;
      const groups = [...Map.groupBy(timed, ({ second }) => second - second % step)];
      const range = { tier, from: START, to: START + 30 * DAY, now: START };
      const points = async (key, columns) => {
        const buckets = await log.buckets(serial, tier, range.from, range.to, { key });
        return seriesFrom(buckets, key, range, columns, metricsIn(columns)).points;
      };
      const figures = (clients) => ({
        rssi: direct(clients.map(({ rssi }) => rssi)),
        snr: direct(clients.map(({ rssi }) => rssi + 95)),
      });
      const ofRadio = groups.map(([start, group]) => {
        const clients = group.flatMap(({ clients }) => clients);
        return {
          time: new Date(START + start * 1000).toISOString(),
          samples: group.length,
          clientCount: direct(group.map(({ clients }) => clients.length)),
          throughput: direct(clients.map(({ bytes }) => bytes * 8 / 1e6)),
          txBytes: sum(clients.map(({ bytes }) => bytes)),
          ...figures(clients),
        };
      });
      for (const key of ["radio 5G", "all"]) {
        assertHas(await points(key, GROUP), ofRadio, 1e-4, key);
      }
      const ofClient = groups.map(([, group]) => group.flatMap(({ clients }) => clients[2] ?? []))
        .filter(({ length }) => length > 0)
        .map((seen) => ({ ...figures(seen), bytesToClient: sum(seen.map(({ bytes }) => bytes)) }));
      assertHas(await points(`client ${macOf(2)}`, CLIENT), ofClient, 1e-4);
    }
  };
  await fc.assert(fc.asyncProperty(Reports, check), { seed: 1, numRuns: 40 });
});

test("a query takes the finest tier that holds its range in few enough points", () => {
  const pick = (ago, length = ago, options) => {
    const [from, to] = [START - ago, START - ago + length].map((at) => new Date(at).toISOString());
    return rangeOf({ from, to }, START, options).tier.resolution;
  };
  assert.deepEqual(
    [3 * HOUR, DAY, 7 * DAY, 14 * DAY, 30 * DAY, 60 * DAY, 365 * DAY, 20 * 365 * DAY]
      .map((ago) => pick(ago)),
    ["raw", "15m", "15m", "30m", "1h", "2h", "1d", "1d"],
  );
  assert.deepEqual(
    [2, 4, 8, 15, 31, 367].map((days) => pick(days * DAY, HOUR)),
    Object.keys(STEPS),
  );
  assert.equal(pick(HOUR, HOUR, { ofFleet: true }), "15m");
});

/** Forty reports of two clients, a minute apart, from midnight. */
async function fortyMinutes(site) {
  const ap = await site.adopt();
  for (let minute = 0; minute < 40; minute++) {
    if (minute > 0) site.clock.advance(MINUTE);
    const stations = [station(1, minute + 9, { rssi: -40 - minute }), station(2, minute + 9)];
    await report(site, ap, stateAt(minute + 10, stations));
  }
  return ap;
}

const countIn = async ({ controller }, stream) =>
  (await controller.services.store.read(stream, { limit: 100 })).length;

test("the open bucket is in a series", async () => {
  await using site = await startSite({ clock: clockAtMidnight() });
  await fortyMinutes(site);
  await until(async () => await countIn(site, `kpi15m-${SERIAL}`) === 2);
  assertHas(await site.get(`${SERIES}?radio=5G`), {
    resolution: "15m",
    points: [
      { open: false, samples: 15, txBytes: 14 * 120_000, channel: 36 },
      { open: false, samples: 15, txBytes: 15 * 120_000 },
      { open: true, samples: 10, txBytes: 10 * 120_000, rssi: { min: -79, max: -55 } },
    ],
  });
  assertHas((await site.get(`${SERIES}?resolution=1d`)).points, [{ open: true, samples: 40 }]);
});

test("each tier expires in its time, and the others outlive the frames and read models", async () => {
  using data = scratch();
  const clock = clockAtMidnight();
  const [start, from] = [clock.now(), new Date(clock.now()).toISOString()];
  const open = () => startSite({ ...ON_SQLITE, clock, dataDir: data.path });
  const read = async (site, route, resolution) =>
    (await site.get(`${route}?from=${from}&resolution=${resolution}`)).points
      .map(({ open: _, ...point }) => point);
  const recorded = {};
  {
    await using site = await open();
    await fortyMinutes(site);
    for (const resolution in STEPS) recorded[resolution] = await read(site, SERIES, resolution);
    assert.deepEqual(Object.values(recorded).map(({ length }) => length), [40, 3, 2, 1, 1, 1]);
  }
  const stored = (sql) => {
    using log = new DatabaseSync(data.file("events.db"), { readOnly: true });
    return Object.values(log.prepare(sql).get())[0];
  };
  const rowsOf = (category) => stored(`SELECT count(*) FROM events WHERE category = '${category}'`);

  for (const [index, days] of [4, 8, 15, 31, 368].entries()) {
    for (const name of readdirSync(data.path).filter((name) => name.startsWith("read-models"))) {
      rmSync(data.file(name));
    }
    clock.time = start + days * DAY;
    await using site = await open();
    await until(() => {
      clock.advance(10 * MINUTE);
      return rowsOf(TIERS[index].category) === 0;
    });
    for (const { resolution } of TIERS.slice(index + 1)) {
      assert.deepEqual(await read(site, SERIES, resolution), recorded[resolution], resolution);
      const [ofFleet] = await read(site, "/kpis/series", resolution);
      assert.equal(ofFleet.txBytes, recorded[resolution][0].txBytes);
    }
    if (days < 368) continue;
    await until(() => rowsOf("messages") + rowsOf("clients") === 0);
    clock.advance(9 * 365 * DAY);
    await until(() => {
      clock.advance(DAY);
      return rowsOf("kpi1d") === 0;
    });
  }
});

test.run();
