// npm run bench -- [APs] [reports each]. Simulated APs in this process load a controller in another.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { DatabaseSync } from "node:sqlite";
import { setTimeout as delay } from "node:timers/promises";
import pLimit from "p-limit";
import { z } from "zod";
import type { EnrollmentTokenView, WlanView } from "../src/adapters/http/schemas.ts";
import { systemClock } from "../src/adapters/system/clock.ts";
import { fields } from "../src/cli/output.ts";
import { perBand } from "../src/domain/band.ts";
import { HOUR, MINUTE, ROLLUPS } from "../src/domain/kpis/tiers.ts";
import { BOARDS } from "../src/simulator/boards.ts";
import { enroll } from "../src/simulator/est-client.ts";
import { SimulatedAp } from "../src/simulator/simulated-ap.ts";
import {
  type ControllerProcess,
  EVENTSTORE_URL,
  startControllerProcess,
} from "./controller-process.ts";
import { measureCharts, storeYear } from "./charts.ts";
import { changingState } from "./states.ts";

const OLD_SERIAL = "02bf00000000";
const STEP_TIMEOUT_MS = 300_000;
const APPLIED = 'airledger_events_total{type="ConfigurationApplied"}';
/** Each look costs the controller CPU too. */
const POLL_MS = 200;
const CPU = "process_cpu_seconds_total";
const IDLE_CPU_SECONDS = 0.05;
const SAMPLES = "airledger_kpi_samples_total";

const Count = z.coerce.number().int().min(1).max(20_000);
const accessPoints = Count.default(500).parse(process.argv[2]);
const rounds = Count.default(125).parse(process.argv[3]);

async function untilCounted(node: ControllerProcess, sample: string, count: number): Promise<void> {
  const deadline = Date.now() + STEP_TIMEOUT_MS;
  while (await node.metric(sample) < count) {
    if (Date.now() > deadline) throw new Error(`${sample} did not reach ${count}`);
    await delay(POLL_MS);
  }
}

async function untilIdle(node: ControllerProcess): Promise<void> {
  for (let before = -1, now = 0; now - before > IDLE_CPU_SECONDS;) {
    await delay(500);
    [before, now] = [now, await node.metric(CPU)];
  }
}

async function seconds(work: () => Promise<unknown>): Promise<string> {
  const start = performance.now();
  await work();
  return `${((performance.now() - start) / 1000).toFixed(2)} s`;
}

/** Counts what is still in the write-ahead file once, and not that file's fixed size. */
function logBytes(dataDir: string): number {
  if (EVENTSTORE_URL) return 0;
  const log = new DatabaseSync(join(dataDir, "events.db"), { readOnly: true });
  const sql = "SELECT page_count * page_size AS bytes FROM pragma_page_count, pragma_page_size";
  const { bytes } = log.prepare(sql).get()!;
  log.close();
  return Number(bytes);
}

function enrolFleet({ api, gateway }: ControllerProcess): Promise<SimulatedAp[]> {
  return pLimit(8).map(Array(accessPoints).keys(), async (index) => {
    const serial = `02be${index.toString(16).padStart(8, "0")}`;
    const route = `/access-points/${serial}`;
    await api.send("POST", "/access-points", { mac: serial });
    await api.send("POST", `${route}/approve`);
    const { token } = await api.send<EnrollmentTokenView>("POST", `${route}/enrollment-token`);
    const identity = await enroll(gateway, serial, token);
    return new SimulatedAp({ serial, board: BOARDS[0], gateway, identity, clock: systemClock });
  });
}

async function measureReports(
  node: ControllerProcess,
  fleet: SimulatedAp[],
  dataDir: string,
): Promise<Record<string, string>> {
  const nextStates = fleet.map((_, index) => changingState(index));
  const [cpuBefore, bytesBefore] = [
    await node.metric(CPU),
    logBytes(dataDir),
  ];
  for (let round = 1; round <= rounds; round++) {
    await node.skip(MINUTE);
    fleet.forEach((accessPoint, index) => accessPoint.sendState(nextStates[index]!()));
    await untilCounted(node, SAMPLES, round * fleet.length);
  }
  const states = rounds * fleet.length;
  const cpu = await node.metric(CPU) - cpuBefore;
  const memory = await node.metric("process_resident_memory_bytes");
  const { items } = await node.api
    .list<{ data: { frame: unknown } }>("/events", { type: "StateReceived" }, 1);
  return {
    "States stored": `${states} of ${
      (JSON.stringify(items[0]!.data.frame).length / 1000).toFixed(1)
    } kB`,
    "Rollups of one AP": (await Promise.all(ROLLUPS.map(async ({ category, resolution }) => {
      const { items } = await node.api.list("/events", {
        stream: `${category}-${fleet[0]!.serial}`,
      });
      return `${items.length} of ${resolution}`;
    }))).join(", "),
    "CPU per state": `${(cpu * 1000 / states).toFixed(2)} ms`,
    "Disk per state": EVENTSTORE_URL
      ? "not measured"
      : `${((logBytes(dataDir) - bytesBefore) / 1000 / states).toFixed(1)} kB`,
    "Memory after the reports": `${Math.round(memory / 2 ** 20)} MiB`,
  };
}

const dataDir = mkdtempSync(join(tmpdir(), "airledger-bench-"));
// In the past, so that its certificates are valid, and where every bucket but the day's starts.
const start = Date.now() - Date.now() % (2 * HOUR);
const end = start + rounds * MINUTE + HOUR;
let node = await startControllerProcess(dataDir, start);
let fleet: SimulatedAp[] = [];
try {
  await node.api.send("PATCH", "/settings", { defaultRadioStatus: perBand(() => "auto") });
  const wlan = await node.api
    .send<WlanView>("POST", "/wlans", {
      ssid: "Bench",
      encryption: "wpa3",
      psk: "first passphrase",
    });
  fleet = await enrolFleet(node);
  const figures = {
    "APs": accessPoints,
    "All connected and configured": await seconds(() => {
      for (const accessPoint of fleet) accessPoint.start();
      return untilCounted(node, APPLIED, accessPoints);
    }),
    ...await measureReports(node, fleet, dataDir),
    "The fleet's summary": await seconds(() => node.api.send("GET", "/kpis/latest")),
    "The fleet's chart of a day": await seconds(() => node.api.send("GET", "/kpis/series")),
    "One WLAN edit applied on all": await seconds(async () => {
      await node.api.send("PATCH", `/wlans/${wlan.id}`, { psk: "second passphrase" });
      await untilCounted(node, APPLIED, 2 * accessPoints);
    }),
    "Stopped": await seconds(() => node.stop()),
    "Ready again": await seconds(async () => node = await startControllerProcess(dataDir, end)),
  };
  for (const accessPoint of fleet) accessPoint.stop();
  await node.api.send("POST", "/access-points", { mac: OLD_SERIAL });
  await node.stop();
  const mac = await storeYear(dataDir, OLD_SERIAL, end);
  node = await startControllerProcess(dataDir, end);
  await untilIdle(node);
  console.log(fields({ ...figures, ...await measureCharts(node.api, OLD_SERIAL, mac, end) }));
} finally {
  for (const accessPoint of fleet) accessPoint.stop();
  await node.stop();
  rmSync(dataDir, { recursive: true, force: true });
}
