import fc from "fast-check";
import * as grades from "../../src/domain/kpis/assessments.ts";
import { sessionChanges } from "../../src/domain/kpis/sessions.ts";
import { ClientKpis, RadioKpis } from "../../src/projections/kpis/views.ts";
import { assert, suite } from "../support/harness.ts";
import { macOf, radio, ssid, stateAt, station } from "../support/reports.ts";
import { assertHas, samplesOf, shownAfter } from "../support/samples.ts";

const test = suite("rates from the difference between reports");

const ONE_MINUTE = { bytesToClient: 60_000, throughputToClient: 8_000, txPer: 2 };
const UNKNOWN = { bytesToClient: null, throughputToClient: null, txPer: null };
const usual = (minute, fields) => stateAt(minute, [station(1, minute, fields)]);
const clientAfter = (...reports) => shownAfter(...reports)[macOf(1)];

test("the first report has no rates, and the second has", () => {
  assertHas(clientAfter([0, usual(10)]), { ...UNKNOWN, cumulativeBytesToClient: 600_000 });
  assertHas(clientAfter([0, usual(10)], [60, usual(11)]), ONE_MINUTE);
});

test("a counter wraps at 2^32, signed or not, or goes on past it", () => {
  const runs = [
    [2 ** 32 - 90_000, 2 ** 32 - 30_000, 30_000, 90_000],
    [-90_000, -30_000, 30_000, 90_000],
    [2 ** 32 - 90_000, 2 ** 32 - 30_000, 2 ** 32 + 30_000, 2 ** 32 + 90_000],
  ];
  for (const counts of runs) {
    const reports = counts.map((tx_bytes, n) => [n * 60, usual(10 + n, { tx_bytes })]);
    for (const length of [2, 3, 4]) assertHas(clientAfter(...reports.slice(0, length)), ONE_MINUTE);
    assert.equal(clientAfter(...reports).cumulativeBytesToClient, 2 ** 32 + 90_000);
  }
  const airtime = (time, busy) =>
    stateAt(1, [], { radios: [radio("5G", 0, { survey: { time, busy } })] });
  const shown = shownAfter([0, airtime(2 ** 32 - 30_000, -10_000)], [60, airtime(30_000, 20_000)]);
  assert.equal(shown["5G"].channelUtilization, 50);
});

test("counters that the driver reset give no figure, and the next report does", () => {
  const reset = (minute, since) => stateAt(minute, [station(1, since, { connected: minute * 60 })]);
  const reports = [[0, usual(10)], [60, reset(11, 0.5)], [120, reset(12, 1.5)]];
  assertHas(clientAfter(...reports.slice(0, 2)), UNKNOWN);
  assertHas(clientAfter(...reports), ONE_MINUTE);
});

test("a client that associates anew counts from zero, even if its counters are higher", () => {
  for (const [before, tx_bytes] of [[10, 30_000], [0.25, 90_000]]) {
    const reports = [
      [0, stateAt(10, [station(1, before)])],
      [60, stateAt(11, [station(1, 0.5, { tx_bytes })])],
    ];
    assertHas(clientAfter(...reports), {
      bytesToClient: tx_bytes,
      throughputToClient: tx_bytes * 8 / 30,
    });
    const changes = sessionChanges("ap", ...samplesOf(reports));
    assert.deepEqual(changes.map(({ type }) => type), ["ClientLeft", "ClientAssociated"]);
  }
});

test("a client that moves to another radio is not compared with itself on the first", () => {
  const moved = stateAt(11, [], { ssids: [ssid("2G", [station(1, 0.5)]), ssid("5G", [])] });
  assertHas(shownAfter([0, usual(10)], [60, moved]), {
    clients: [{ channel: 6, bytesToClient: 30_000, throughputToClient: 8_000 }],
    "2G": { txBytes: 30_000, clientCount: 1 },
    "5G": { txBytes: 0, clientCount: 0 },
  });
});

test("after a reboot nothing is compared, even if the uptime is higher than before", () => {
  for (const [before, second] of [[100, 200], [1, 3_600]]) {
    assertHas(shownAfter([0, usual(before)], [second, usual(2)]), {
      clients: [{ bytesToClient: 120_000, throughputToClient: 8_000 }],
      "5G": { channelUtilization: null, txBytes: 120_000 },
    });
  }
});

test("a missed or delayed report, or the AP's clock, changes no rate", () => {
  const missed = clientAfter([0, usual(10)], [180, usual(13)]);
  assertHas(missed, { bytesToClient: 180_000, throughputToClient: 8_000 });
  for (const second of [0, 95]) {
    assertHas(clientAfter([0, usual(10)], [second, usual(11)]), ONE_MINUTE);
  }
  for (const localtime of [0, 4e9]) {
    const client = clientAfter([0, usual(10)], [60, {
      ...usual(11),
      unit: { uptime: 660, localtime },
    }]);
    assertHas(client, { ...ONE_MINUTE, time: "2026-03-02T00:01:00.000Z" });
  }
});

test("airtime is not compared across a change of channel", () => {
  const on = (minute, channel) =>
    stateAt(minute, [], { radios: [radio("5G", minute, { channel })] });
  assert.equal(shownAfter([0, on(1, 36)], [60, on(2, 36)])["5G"].channelUtilization, 25);
  assert.equal(shownAfter([0, on(1, 36)], [60, on(2, 40)])["5G"].channelUtilization, null);
});

test("a HaLow radio has its own name and clients, and leaves the others theirs", () => {
  const forms = [
    { channel: 12, channels: [5, 12], frequency: [904, 908], survey: { frequency: 908 } },
    { channel: 28, channels: [21, 28], frequency: [912, 916], survey: { frequency: 916 } },
    // A channel that firmware cannot translate stays the 5 GHz one that the driver borrows.
    { channel: 140, channels: [140], frequency: [5700], survey: { frequency: 5700 } },
  ];
  for (const form of forms) {
    const halow = radio("5G", 1, { phy: "spi", band: ["HaLow"], ...form });
    const ssids = [
      ssid("S1G", [station(0, 1)], { phy: "spi", frequency: [5180] }),
      ssid("5G", [station(1, 1)]),
    ];
    const state = stateAt(1, [], { radios: [halow, radio("2G", 1), radio("5G", 1)], ssids });
    assertHas(shownAfter([0, state]), {
      HaLow: { band: null, channel: form.channel, clientCount: 1, noiseFloor: -95 },
      "2G": { channel: 6, clientCount: 0 },
      "5G": { channel: 36, clientCount: 1 },
      clients: [{ radio: "HaLow", band: null }, { radio: "5G", band: "5G" }],
    });
  }
});

test("an SSID is joined to its radio by band and phy, whatever its $ref says", () => {
  const radios = [
    radio("2G", 1, { phy: "pci:2G" }),
    radio("5G", 1, { phy: "pci:5G" }),
    radio("5G", 1, { phy: "other", channel: 149, channels: [149], frequency: [5745] }),
  ];
  const ssids = [["2G", "pci"], ["5G", "pci"], ["5G", "other"]].map(([band, phy], n) =>
    ssid(band, [station(n, 1)], { phy, radio: { $ref: "#/radios/1" } })
  );
  assertHas(shownAfter([0, stateAt(1, [], { radios, ssids })]).clients, [
    { radio: "2G", channel: 6 },
    { radio: "5G-lower", channel: 36 },
    { radio: "5G-upper", channel: 149 },
  ]);
});

test("mesh and station-mode peers are not clients", () => {
  const ssids = ["mesh", "sta", "ap"].map((mode, n) => ssid("5G", [station(n, 1)], { mode }));
  assertHas(shownAfter([0, stateAt(1, [], { ssids })]), {
    clients: [{ mac: macOf(2) }],
    "5G": { clientCount: 1 },
  });
});

test("a client with no IP is counted, and its newer IP wins", () => {
  const addresses = [undefined, "10.0.0.1", { address: "10.0.0.2" }, "0.0.0.0"];
  const samples = samplesOf(addresses.map((ipaddr_v4, n) => [n * 60, usual(n + 1, { ipaddr_v4 })]));
  assert.deepEqual(
    samples.map(({ clients: [{ ip }] }) => ip),
    [null, "10.0.0.1", "10.0.0.2", "10.0.0.2"],
  );
});

function leafPaths(value, path = []) {
  const parts = typeof value === "object" ? Object.entries(value) : [];
  return [path, ...parts.flatMap(([name, part]) => leafPaths(part, [...path, name]))];
}

test("one odd value, anywhere, costs no other radio's or client's figures", () => {
  const state = (minute) =>
    JSON.parse(JSON.stringify(stateAt(minute, [], {
      ssids: [ssid("5G", [station(1, minute)]), ssid("2G", [station(2, minute)])],
    })));
  const paths = leafPaths(state(2)).filter((path) =>
    /^(radios\.1|interfaces\.0\.ssids\.0|unit\.localtime)/.test(path.join("."))
  );
  const expected = shownAfter([0, state(1)], [60, state(2)]);
  const odd = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(1e308, -1e308, "NaN", "", 0));
  fc.assert(
    fc.property(fc.constantFrom(...paths), odd, (path, value) => {
      const damaged = state(2);
      path.slice(0, -1).reduce((part, name) => part[name], damaged)[path.at(-1)] = value;
      const { clients, ...shown } = shownAfter([0, state(1)], [60, damaged]);
      for (const client of clients) ClientKpis.parse(client);
      for (const one of Object.values(shown)) if (!one.mac) RadioKpis.parse(one);
      assert.deepEqual(shown[macOf(2)], expected[macOf(2)]);
    }),
    { seed: 1, numRuns: 2_000 },
  );
  assertHas(clientAfter([0, usual(1)], [60, usual(2, { rssi: "strong", tx_rate: 7 })]), {
    ...ONE_MINUTE,
    rssi: null,
    snr: null,
    txLinkSpeed: null,
    rxLinkSpeed: 1200.9,
  });
});

test("assessments change at their limits", () => {
  const cases = [
    [grades.gradeSnr, {
      40: "excellent",
      39: "very-good",
      30: "very-good",
      20: "good",
      19: "poor",
    }],
    [grades.gradeRssi, { "-70": "good", "-71": "fair", "-80": "fair", "-81": "poor" }],
    [grades.gradeClientCount, { 49: "normal", 50: "warning", 60: "warning", 61: "critical" }],
    [grades.gradeUtilization, { 84.9: "normal", 85: "warning", 90: "warning", 90.1: "critical" }],
    [grades.gradeMcs, { 5.1: "normal", 5: "warning", 2: "warning", 1.9: "critical" }],
    [grades.gradeThroughput, { 999: "normal", 1000: "warning", 1500: "warning", 1501: "critical" }],
  ];
  for (const [grade, limits] of cases) {
    for (const [value, name] of Object.entries(limits)) assert.equal(grade(Number(value)), name);
    assert.equal(grade(null), null);
  }
});

test.run();
