// npm run bench -- --help. Simulated APs in this process load servers in others.
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { Command } from "commander";
import pLimit from "p-limit";
import { commaList, wholeNumber } from "../src/cli/flags.ts";
import { HOUR } from "../src/domain/shared/durations.ts";
import { measureCharts, storeYear } from "./charts.ts";
import * as own from "./controller-loads.ts";
import { startControllerProcess } from "./controller-process.ts";
import { LoadAp } from "./load-ap.ts";
import { connectAll, flatOut, paced, prepareRounds, reconnectCost } from "./loads.ts";
import { type OtherGateway, otherGateway, startFloor } from "./other-servers.ts";
import { residentMib, seconds, type Target, untilIdle } from "./target.ts";

const PARTS = ["paced", "states", "plain", "reconnect", "edits", "floor", "charts"];
const MAX_ACCESS_POINTS = 19_000;
/** A round in which every client is new, and so unlike the rest, and one for the compiler. */
const WARM_UP_ROUNDS = 2;

interface Options extends Partial<OtherGateway> {
  aps: number;
  rounds: number;
  minutes: number;
  parts: string[];
  keep?: string;
}

const options = new Command("npm run bench --")
  .option("--aps <count>", `up to ${MAX_ACCESS_POINTS}`, wholeNumber, 1_000)
  .option("--rounds <count>", "of reports from each AP, flat out", wholeNumber, 60)
  .option("--minutes <count>", "of reports once a minute, in real time", wholeNumber, 1)
  .option("--parts <names>", "with commas", commaList, PARTS)
  .option("--keep <dir>", "keep the enrolled APs here, for later runs with as many or more")
  .option("--gateway <host:port>", "load this uCentral gateway on loopback, and not Airledger")
  .option("--pid <id>", "its process", wholeNumber)
  .option("--ca <file>", "the CA of its certificate and its APs'")
  .option("--ca-key <file>", "to make those")
  .parse(process.argv).opts<Options>();

const wants = (part: string): boolean => options.parts.includes(part);
const show = (name: string, figure: unknown): void => console.log(`${name.padEnd(46)}${figure}`);
const showAll = (figures: object): void =>
  Object.entries(figures).forEach(([name, figure]) => show(name, figure));

/** The loads that need the server's whole attention. Gives the CPU that each took. */
async function burstCosts(
  name: string,
  target: Target,
  fleet: LoadAp[],
): Promise<Map<string, number>> {
  const costs = new Map<string, number>();
  const kinds = [["states", options.rounds], ["plain", Math.ceil(options.rounds / 4)]] as const;
  for (const [part, rounds] of kinds.filter(([part]) => wants(part))) {
    const compressed = part === "states";
    const { cpuMs, perSecond, seconds } = await flatOut(
      target,
      fleet,
      await prepareRounds(fleet, rounds, compressed),
    );
    const what = `CPU per ${compressed ? "compressed" : "plain"} state`;
    costs.set(what, cpuMs);
    show(
      `${name}: ${what}`,
      `${cpuMs.toFixed(2)} ms; ${perSecond.toFixed(0)} a second for ${seconds.toFixed(0)} s`,
    );
  }
  if (wants("reconnect")) {
    const cpuMs = await reconnectCost(target, fleet, Math.ceil(3_000 / fleet.length));
    costs.set("CPU per reconnect", cpuMs);
    show(`${name}: CPU per reconnect`, `${cpuMs.toFixed(2)} ms`);
  }
  show(`${name}: memory after that`, `${residentMib(target)} MiB`);
  return costs;
}

async function warmUp(target: Target, fleet: LoadAp[]): Promise<void> {
  await flatOut(target, fleet, await prepareRounds(fleet, WARM_UP_ROUNDS, true));
  show("A report", `${(fleet[0]!.reportBytes / 1000).toFixed(1)} kB`);
}

async function showPaced(name: string, target: Target, fleet: LoadAp[]): Promise<void> {
  const { cpuMs, mib } = await paced(target, fleet, options.minutes);
  show(`${name}: CPU per state, once a minute`, `${cpuMs.toFixed(2)} ms`);
  show(`${name}: memory after each minute`, `${mib.join(" ")} MiB`);
}

async function compareWithFloor(
  clientCa: string,
  fleet: LoadAp[],
  costs: Map<string, number>,
): Promise<void> {
  for (const accessPoint of fleet) accessPoint.hangUp();
  if (!wants("floor")) return;
  using floor = await startFloor(clientCa);
  await connectAll(floor, fleet);
  await warmUp(floor, fleet);
  for (const [what, cpuMs] of await burstCosts("Floor", floor, fleet)) {
    show(what, `${(costs.get(what)! / cpuMs).toFixed(1)} times the floor`);
  }
  for (const accessPoint of fleet) accessPoint.hangUp();
}

async function measureOther(given: OtherGateway): Promise<void> {
  const { target, identityFor } = otherGateway(given);
  const fleet = await pLimit(16).map(
    Array(options.aps).keys(),
    async (index) => new LoadAp(index, own.serialOf(index), await identityFor(own.serialOf(index))),
  );
  await connectAll(target, fleet);
  await warmUp(target, fleet);
  if (wants("paced")) await showPaced("Gateway", target, fleet);
  await compareWithFloor(target.gateway.ca, fleet, await burstCosts("Gateway", target, fleet));
  console.log("A load ended when the gateway was idle. That it stored the reports is not checked.");
}

async function measureController(dataDir: string): Promise<void> {
  // In the past, so that its certificates are valid, and where every bucket but the day's starts.
  const start = Date.now() - Date.now() % (2 * HOUR);
  const { keep } = options;
  if (keep && existsSync(keep)) cpSync(keep, dataDir, { recursive: true });
  let node = await startControllerProcess(dataDir, start);
  await using _ = { [Symbol.asyncDispose]: () => node.stop() };
  const restart = async (whileStopped?: () => Promise<unknown>): Promise<string> => {
    await node.stop();
    await whileStopped?.();
    return seconds(async () => node = await startControllerProcess(dataDir, node.now()));
  };
  const fleet = await own.enrolFleet(node, dataDir, options.aps);
  await restart(() => Promise.resolve(keep && cpSync(dataDir, keep, { recursive: true })));
  if (options.parts.length === 0) return;
  show(
    "All connected and configured",
    await seconds(async () => {
      await connectAll(node, fleet);
      await own.untilApplied(node, fleet.length);
    }),
  );
  await warmUp(node, fleet);
  if (wants("paced")) {
    await showPaced("Airledger", node, fleet);
    const again = paced(node, fleet, 1);
    show("The API, in one more such minute", await own.apiTimes(node, fleet, again));
    await again;
  }
  const before = own.storedIn(dataDir);
  const costs = await burstCosts("Airledger", node, fleet);
  const [after, sent] = [own.storedIn(dataDir), await node.handled()];
  if (before && after) {
    if (after.states !== sent || after.samples !== sent) {
      throw new Error(
        `Of ${sent} reports the log has ${after.states}, and ${after.samples} samples`,
      );
    }
    show("Reports in the log, each with its sample", sent);
    const states = after.states - before.states;
    if (states > 0) {
      show("Disk per state", `${((after.bytes - before.bytes) / states / 1000).toFixed(2)} kB`);
    }
  }
  if (wants("edits")) showAll(await own.editCosts(node, fleet));
  if (wants("charts")) {
    show("The fleet's summary", await seconds(() => node.api.send("GET", "/kpis/latest")));
    show("The fleet's chart of a day", await seconds(() => node.api.send("GET", "/kpis/series")));
  }
  show("Ready after a restart", await restart());
  if (wants("charts")) {
    const [serial, now] = [own.serialOf(fleet.length), node.now()];
    let mac = "";
    await node.api.send("POST", "/access-points", { mac: serial });
    await restart(async () => mac = await storeYear(dataDir, serial, now));
    await untilIdle(node);
    showAll(await measureCharts(node.api, serial, mac, now));
  }
  await node.stop();
  await compareWithFloor(node.gateway.ca, fleet, costs);
}

const { gateway, pid, ca, caKey, parts, aps } = options;
const unknown = parts.find((part) => !PARTS.includes(part));
if (unknown) throw new Error(`The parts are ${PARTS.join(", ")}`);
if (aps > MAX_ACCESS_POINTS) throw new Error(`One process can be ${MAX_ACCESS_POINTS} APs at most`);
show("APs", aps);
if (gateway) {
  if (!pid || !ca || !caKey) throw new Error("--gateway needs --pid, --ca and --ca-key");
  await measureOther({ gateway, pid, ca, caKey });
} else {
  const dataDir = mkdtempSync(join(tmpdir(), "airledger-bench-"));
  await measureController(dataDir).finally(() => rmSync(dataDir, { recursive: true, force: true }));
}
process.exit();
