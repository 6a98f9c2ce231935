// Speeds are as the kernel gives them, which is up to a tenth below the standard's tables.
import { readLink } from "../../src/domain/kpis/link-rate.ts";
import { stateReport } from "../../src/simulator/state-report.ts";
import { assert, suite } from "../support/harness.ts";
import { macOf, stateAt, station } from "../support/reports.ts";
import { assertHas, samplesOf, shownAfter } from "../support/samples.ts";

const test = suite("the MCS figure");

const bare = (megabits, chwidth = 20) => ({ bitrate: Math.round(megabits * 1000), chwidth });
const both = (rate) => ({ tx_rate: rate, rx_rate: rate });
const shownWith = (...rates) =>
  shownAfter([0, stateAt(1, rates.map((fields, number) => station(number, 1, fields)))]);

test("three clients at 8.6 Mb/s and one at MCS 11 have a mean of 2.75", () => {
  const slow = both(bare(8.6));
  assertHas(shownWith(slow, slow, slow, {})["5G"], {
    mcs: { min: 0, max: 11, avg: 2.75 },
    assessments: { mcs: "warning" },
  });
});

test("an 802.11n index is graded within its stream, and the client shows it as it is", () => {
  const [eight, fifteen] = [[13, 8], [130, 15]]
    .map(([speed, mcs]) => ({ ...bare(speed), ht: true, mcs }));
  assertHas(shownWith(both(eight), both(eight)), {
    "5G": { mcs: { avg: 0 }, assessments: { mcs: "critical" } },
    [macOf(0)]: { txMcs: 8, nss: 2, phy: "802.11n" },
  });
  assert.equal(shownWith(both(fifteen))["5G"].mcs.avg, 7);
  assertHas(shownWith({ tx_rate: eight }), {
    "5G": { mcs: { avg: 0 } },
    [macOf(0)]: { txMcs: 0, nss: 2, phy: "802.11ax" },
  });
});

test("MCS 0 is known in every generation, width and guard interval on an AP without Wi-Fi 7", () => {
  const cases = [
    [6.5, 20, 1],
    [7.2, 20, 1],
    [13, 20, 2],
    [15, 40, 1],
    [29.3, 80, 1],
    [65, 80, 2],
    [4.3, 20, 1],
    [8.1, 20, 1],
    [17.2, 20, 2],
    [34.4, 40, 2],
    [72, 80, 2],
    [144.1, 80, 4],
    [144.1, 8080, 2],
  ];
  for (const [speed, width, nss] of cases) {
    const link = readLink(both(bare(speed, width)), false);
    assertHas(link, { txMcs: 0, rxMcs: 0, nss, phy: null }, 0, `${speed} at ${width}`);
  }
});

test("a Wi-Fi 7 rate is known by its speed, also at 320 MHz, which is reported as 20", () => {
  const cases = [
    [344.1, 20, 13, 2],
    [286.7, 20, 11, 2],
    [1297, 80, 12, 2],
    [2882.3, 160, 13, 2],
    [1080.8, 160, 10, 1],
    [5764.6, 20, 13, 2],
    [4803.8, 20, 11, 2],
    [11529.2, 20, 13, 4],
    [144.1, 20, 0, 1],
  ];
  for (const [speed, width, txMcs, nss] of cases) {
    const link = readLink(both(bare(speed, width)), true);
    assertHas(link, { txMcs, nss, phy: "802.11be" }, 0, `${speed} at ${width}`);
  }
});

test("a speed that two rates share has an MCS only if the other direction decides", () => {
  const mcsWith = (rx_rate) => readLink({ tx_rate: bare(720.5, 80), rx_rate }, true).txMcs;
  assert.deepEqual([bare(720.5, 80), bare(6), bare(8.6), bare(1441.1, 80)].map(mcsWith), [
    null,
    null,
    null,
    7,
  ]);
  const named = { ...bare(25.8), he: true, mcs: 2, nss: 1 };
  assert.equal(readLink({ tx_rate: bare(17.2), rx_rate: named }, true).txMcs, 0);
});

test("the AP's capabilities say whether a rate can be Wi-Fi 7's", () => {
  const state = stateAt(1, [station(1, 1, both(bare(17.2)))]);
  const mcsOn = (htModes) => {
    const board = { radios: [{ path: "phy-5G", bands: ["5G"], channels: [36], htModes }] };
    return samplesOf([[0, state]], { board })[0].clients[0].txMcs;
  };
  assert.deepEqual([["HE80"], ["HE80", "EHT80"], []].map(mcsOn), [0, null, null]);
});

test("the speeds of 802.11a, b and g, and those of no standard, have none", () => {
  for (const speed of [1, 5.5, 6, 12, 24, 36, 48, 54, 100]) {
    assertHas(readLink(both(bare(speed)), false), { txLinkSpeed: speed, txMcs: null, nss: null });
  }
});

test("a simulated AP leaves MCS 0 out as firmware does, and it is found again", () => {
  const config = {
    uuid: 1,
    radios: [{ band: "5G", "channel-width": 80, "tx-power": 20 }],
    interfaces: [{ ssids: [{ name: "Guests", "wifi-bands": ["5G"] }] }],
  };
  const far = { number: 1, mac: macOf(1), rssi: -88, connectedSeconds: 1 };
  const state = stateReport({ serial: "0001", config, stations: [far], uptimeSeconds: 9, now: 0 });
  assert.deepEqual(state.interfaces[0].ssids[0].associations[0].tx_rate, bare(72, 80));
  const board = { radios: [{ path: "", bands: ["5G"], channels: [], htModes: ["HE80"] }] };
  assertHas(samplesOf([[0, state]], { board })[0].clients, [{ txMcs: 0, nss: 2 }]);
});

test.run();
