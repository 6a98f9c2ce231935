import { readFileSync } from "node:fs";
import process from "node:process";
import { type Fields, record, records } from "../src/domain/shared/reported.ts";
import { macOf } from "../src/domain/shared/serial.ts";
import { Crowd } from "../src/simulator/crowd.ts";
import { stateReport } from "../src/simulator/state-report.ts";

const SESSION_MINUTES = 60;

/** The most that each counter grows by in a minute. */
const GROWTH: Record<string, number> = {
  tx_bytes: 20e6,
  rx_bytes: 2e6,
  tx_packets: 20_000,
  rx_packets: 5_000,
  tx_retries: 500,
  tx_failed: 40,
  tx_duration: 1e6,
  rx_duration: 1e6,
  tx_msdu: 20_000,
  rx_msdu: 5_000,
  busy: 30_000,
  busy_ms: 30_000,
  time_rx: 10_000,
  receive_ms: 10_000,
  time_tx: 10_000,
  transmit_ms: 10_000,
};
const TIMES: Record<string, number> = {
  uptime: 60,
  localtime: 60,
  connected: 60,
  time: 60_000,
  active_ms: 60_000,
};

const upTo = (most: number): number => Math.floor(Math.random() * most);

function stationsIn(state: Fields): Fields[] {
  return records(state.interfaces).flatMap(({ ssids }) => records(ssids))
    .flatMap(({ associations }) => records(associations));
}

/** Ten clients. Real APs add counters for each traffic class, which brings it to 18 kB. */
function generated(): Fields {
  const bands = ["2G", "5G", "6G"] as const;
  const crowd = new Crowd(1, 10, Math.random);
  crowd.advance(600);
  const state = record(stateReport({
    serial: "02be00000000",
    config: {
      uuid: 1,
      radios: bands.map((band) => ({ band, "channel-width": 40, "tx-power": 20 })),
      interfaces: [{ ssids: [{ name: "Bench", "wifi-bands": ["2G", "5G"] }] }],
    },
    stations: crowd.stationsOf(0),
    uptimeSeconds: 86_400,
    now: Date.now(),
  }));
  for (const station of stationsIn(state)) {
    station.tid_stats = Array.from({ length: 20 }, (_, index) => {
      const used = Number(index % 6 === 0);
      return { rx_msdu: used, tx_msdu: used, tx_msdu_retries: 0, tx_msdu_failed: 0 };
    });
  }
  return state;
}

/** A counter that stands at 0 is one that this driver does not keep. */
function advance(value: unknown): void {
  if (typeof value !== "object" || value === null) return;
  const fields = value as Fields;
  for (const [name, part] of Object.entries(fields)) {
    if (typeof part !== "number") advance(part);
    else if (name in TIMES) fields[name] = part + TIMES[name]!;
    else if (name in GROWTH && part !== 0) fields[name] = Math.abs(part) + upTo(GROWTH[name]!);
    else if (name === "rssi") fields[name] = -45 - upTo(25);
    else if (name === "bitrate") fields[name] = 100 * (500 + upTo(11_000));
    else if (name === "mcs") fields[name] = 6 + upTo(6);
  }
}

const FILE = process.env.AIRLEDGER_BENCH_STATE;
const TEMPLATE = JSON.stringify(FILE ? JSON.parse(readFileSync(FILE, "utf8")) : generated());

/** Each call gives an AP's state a minute later. Its clients are its own, and now and then return. */
export function changingState(accessPoint: number): () => Fields {
  const state: Fields = JSON.parse(TEMPLATE);
  const stations = stationsIn(state);
  stations.forEach((station, index) => {
    station.station = macOf(`06${(accessPoint * 1_024 + index).toString(16).padStart(10, "0")}`);
  });
  return () => {
    for (const station of stations.filter(() => upTo(SESSION_MINUTES) === 0)) {
      for (const name in station) if (name in GROWTH && station[name]) station[name] = 1;
      station.connected = -upTo(60);
    }
    advance(state);
    return state;
  };
}
