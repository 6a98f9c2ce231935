// The expected figures were worked out from the files with Python's statistics module.
import { fieldCaptures, inflated, tracedFrames } from "../support/devices.ts";
import { assert, suite } from "../support/harness.ts";
import { assertHas, shownAfter } from "../support/samples.ts";

const test = suite("KPIs of real reports");
const withDevices = test.needing("devices");

const capture = (name) => fieldCaptures(`state-${name}`)[0];
const stats = (min, max, avg, stddev) => ({ min, max, avg, stddev });

withDevices("ten clients on old firmware", () => {
  const shown = shownAfter([0, capture("10-clients")]);
  assertHas(shown["5G"], {
    channel: 36,
    channelStr: "36",
    frequencyStr: "5180",
    channelWidth: 80,
    txPower: 23,
    gain: null,
    noiseFloor: -104,
    clientCount: 8,
    rssi: stats(-76, -41, -59.75, 11.8822),
    snr: stats(28, 63, 44.25, 11.8822),
    speed: stats(6, 1200.9, 487.6, 442.7124),
    mcs: stats(5, 11, 7.5714, 1.9898),
    channelUtilization: null,
    throughput: stats(null, null, null, null),
    txBytes: null,
    assessments: { clientCount: "normal", mcs: "normal", snr: "excellent", throughput: null },
  }, 1e-4);
  assertHas(shown["2G"], { channel: 11, clientCount: 2, snr: stats(34, 49, 41.5, 7.5) });
  assertHas(shown["02:f0:bf:5a:f1:d9"], {
    cumulativeBytesToClient: 2 ** 32 - 854_970_439,
    snr: 28,
    phy: "802.11ac",
    nss: 2,
    assessments: { snr: "good", rssi: "fair" },
  });
  assertHas(shown["02:84:b8:96:57:77"], { phy: "802.11n", txMcs: 15, rxMcs: 3, nss: 2 });
  assertHas(shown["02:fc:4d:de:58:0a"], { txLinkSpeed: 1200.9, txMcs: 11, nss: 2, phy: null });
});

withDevices("two reports of 49 clients, 4,861 seconds apart", () => {
  const shown = shownAfter([0, capture("49-clients-a")], [4_861, capture("49-clients-b")]);
  assert.equal(shown.clients.length, 49);
  assertHas(shown["2G"], {
    clientCount: 44,
    channelUtilization: 16.897,
    rxChannelUtilization: 3.386,
    txChannelUtilization: 2.237,
    txBytes: 6_244_425,
    rxBytes: 143_242_978,
    txPackets: 95_107,
    rxPackets: 152_366,
    packetLoss: stats(0, 25.8621, 0.8255, 4.1228),
  }, 1e-3);
  assertHas(shown["2G"], {
    totalThroughput: 0.246019,
    throughput: { max: 0.009546 },
    aggregateThroughput: { max: 0.243006 },
  }, 2e-6);
  assertHas(shown["5G"], { channelUtilization: 0.665, txBytes: 63_355, rxBytes: 184_954 });
  // Its `nss` of 8 is a copy of the MCS; 180 Mb/s at MCS 8 and 40 MHz is one stream.
  assertHas(shown["02:89:60:7d:50:fc"], {
    snr: 53,
    rssi: -53,
    bytesToClient: 21_348,
    bytesFromClient: 50_907,
    cumulativeBytesToClient: 12_689_752,
    cumulativeBytesFromClient: 30_624_359,
    throughputToClient: 35,
    throughputFromClient: 84,
    txLinkSpeed: 180,
    rxLinkSpeed: 108,
    txMcs: 8,
    rxMcs: 5,
    channel: 36,
    nss: 1,
    phy: "802.11ac",
    txPer: 11.567,
    cumulativeTxPackets: 142_246,
    cumulativeTxFailed: 19_594,
  });
  // It came 231 seconds before the second report.
  assertHas(shown["02:2a:f0:46:d3:d9"], { bytesToClient: 6_471, throughputToClient: 224 });
});

withDevices("wired neighbours are no clients, and radios need no band, order or BSSID", () => {
  assertHas(shownAfter([0, capture("no-clients")]), {
    clients: [],
    "5G": { channel: 157, frequencyStr: "5785", noiseFloor: -102, clientCount: 0 },
    "2G": { channel: 1, noiseFloor: -94, rssi: { avg: null } },
  });
  assertHas(shownAfter([0, capture("no-bssid")]), { clients: [], "5G": { channelWidth: 80 } });
  const state = capture("bad-radio-ref");
  state.interfaces[0].ssids[0].associations = [{ station: "06:00:00:00:00:01", rssi: -60 }];
  assertHas(shownAfter([0, state]).clients, [{ radio: "2G", channel: 6, snr: 40 }]);
});

withDevices("the traces of four releases", () => {
  for (const frames of tracedFrames()) {
    const states = frames.filter(({ method }) => method === "state")
      .map((frame) => inflated(frame).params.state).filter(({ radios }) => radios?.length === 3);
    const [first, second] = states;
    const shown = shownAfter([0, first], [second.unit.uptime - first.unit.uptime, second]);
    assertHas(shown["5G"], {
      channelStr: "36, 42",
      frequencyStr: "5180, 5210",
      clientCount: 2,
      channelUtilization: 25,
      rxChannelUtilization: 10,
      txChannelUtilization: 5,
      snr: stats(37, 37, 37, 0),
      throughput: { avg: 0.16 },
      aggregateThroughput: { avg: 0.168 },
      totalThroughput: 0.336,
    });
    assertHas(shown, {
      "2G": { channel: 6, clientCount: 1 },
      "6G": { channel: 1, clientCount: 1 },
    });
    assertHas(shown["06:00:00:00:02:00"], {
      band: "6G",
      throughputToClient: 160_000,
      throughputFromClient: 8_000,
      txLinkSpeed: 1200.9,
      rxLinkSpeed: 8.6,
      txMcs: 11,
      rxMcs: 0,
      nss: 2,
      phy: "802.11ax",
    });
  }
});

test.run();
