// What only this controller can be asked to do.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { setTimeout as delay } from "node:timers/promises";
import pLimit from "p-limit";
import type { EnrollmentTokenView, WlanView } from "../src/adapters/http/schemas.ts";
import { perBand } from "../src/domain/shared/band.ts";
import { type ClientIdentity, enroll } from "../src/simulator/est-client.ts";
import { type ControllerProcess, EVENTSTORE_URL } from "./controller-process.ts";
import { LoadAp } from "./load-ap.ts";
import { cpuMs, seconds, until, untilIdle } from "./target.ts";

const APPLIED = 'airledger_events_total{type="ConfigurationApplied"}';
const PROBE_INTERVAL_MS = 100;

export const serialOf = (index: number): string => `02be${index.toString(16).padStart(8, "0")}`;

/** Adds to the APs that the data directory has from an earlier run. */
export async function enrolFleet(
  { api, gateway }: ControllerProcess,
  dataDir: string,
  count: number,
): Promise<LoadAp[]> {
  const file = join(dataDir, "bench-identities.json");
  const known: ClientIdentity[] = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : [];
  if (known.length > count) throw new Error(`${dataDir} has ${known.length} APs already`);
  if (known.length === 0) {
    await api.send("PATCH", "/settings", { defaultRadioStatus: perBand(() => "auto") });
    await api.send("POST", "/wlans", {
      ssid: "Bench",
      encryption: "wpa3",
      psk: "first passphrase",
    });
  }
  const identities = await pLimit(16).map(Array(count).keys(), async (index) => {
    if (known[index]) return known[index];
    const serial = serialOf(index);
    const route = `/access-points/${serial}`;
    await api.send("POST", "/access-points", { mac: serial });
    await api.send("POST", `${route}/approve`);
    const { token } = await api.send<EnrollmentTokenView>("POST", `${route}/enrollment-token`);
    return await enroll(gateway, serial, token);
  });
  writeFileSync(file, JSON.stringify(identities), { mode: 0o600 });
  return identities.map((identity, index) => new LoadAp(index, serialOf(index), identity));
}

export function untilApplied(node: ControllerProcess, count: number): Promise<void> {
  return until("every AP's answer", async () => await node.metric(APPLIED) >= count, 200);
}

/** Read from the file, not from the controller. Null on EventStoreDB. */
export function storedIn(
  dataDir: string,
): { bytes: number; states: number; samples: number } | null {
  if (EVENTSTORE_URL) return null;
  const log = new DatabaseSync(join(dataDir, "events.db"), { readOnly: true });
  const count = "SELECT count(*) FROM events WHERE category";
  const row = log.prepare(
    `SELECT (page_count - freelist_count) * page_size AS bytes,
      (${count} = 'messages' AND type = 'StateReceived') AS states, (${count} = 'kpi') AS samples
      FROM pragma_page_count, pragma_freelist_count, pragma_page_size`,
  ).get()!;
  log.close();
  return { bytes: Number(row.bytes), states: Number(row.states), samples: Number(row.samples) };
}

/** Asks what a console asks, in turn, until the work is over. */
export async function apiTimes(
  { api }: ControllerProcess,
  fleet: LoadAp[],
  work: Promise<unknown>,
): Promise<string> {
  let isOver = false;
  const stop = (): boolean => isOver = true;
  work.then(stop, stop);
  const times: number[] = [];
  while (!isOver) {
    const one = `/access-points/${fleet[Math.floor(Math.random() * fleet.length)]!.serial}`;
    const routes = [one, "/access-points?limit=100", `${one}/kpis/latest`, "/notices", "/wlans"];
    const start = performance.now();
    await api.send("GET", routes[times.length % routes.length]!);
    times.push(performance.now() - start);
    await delay(PROBE_INTERVAL_MS);
  }
  const at = (share: number): string =>
    times.sort((a, b) => a - b)[Math.ceil(share * times.length) - 1]!.toFixed(0);
  return `median ${at(0.5)} ms, p99 ${at(0.99)} ms, slowest ${at(1)} ms, of ${times.length}`;
}

export async function editCosts(
  node: ControllerProcess,
  fleet: LoadAp[],
): Promise<Record<string, string>> {
  const { api } = node;
  const pushes = (): number => fleet.reduce((sum, one) => sum + one.pushes, 0);
  const [wlan] = (await api.list<WlanView>("/wlans")).items;
  const applied = await node.metric(APPLIED);
  const wide = await seconds(async () => {
    await api.send("PATCH", `/wlans/${wlan!.id}`, { psk: "second passphrase" });
    await untilApplied(node, applied + fleet.length);
  });
  await delay(6_000);
  await untilIdle(node);
  const [pushesBefore, cpuBefore] = [pushes(), cpuMs(node)];
  const edited = fleet.slice(0, 50);
  for (const accessPoint of edited) {
    const had = accessPoint.pushes;
    await api.send("PATCH", `/access-points/${accessPoint.serial}`, { name: accessPoint.serial });
    await until("its push", () => accessPoint.pushes > had, 2);
  }
  const each = (cpuMs(node) - cpuBefore) / edited.length;
  await untilIdle(node);
  return {
    "One WLAN edit applied on all": wide,
    "One AP's edit": `${each.toFixed(0)} ms of CPU; ${edited.length} edits caused ${
      pushes() - pushesBefore
    } pushes`,
  };
}
