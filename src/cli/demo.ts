import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Cancel } from "../app/ports/clock.ts";
import { newSecret } from "../app/runtime/random.ts";
import { every, sleep } from "../app/runtime/timing.ts";
import { BOARDS } from "../simulator/boards.ts";
import { Crowd } from "../simulator/crowd.ts";
import { enroll } from "../simulator/est-client.ts";
import { SimulatedAp } from "../simulator/simulated-ap.ts";
import { ApiClient } from "./api-client.ts";
import {
  type ControllerConfig,
  isLoopback,
  readConfig,
  type ServeSetting,
} from "../controller/config.ts";
import type { Controller } from "../controller/controller.ts";
import { localAddress } from "../controller/listeners.ts";
import { runController } from "../controller/run.ts";
import { inventLastDay } from "./demo/history.ts";
import { adopt, describeHotel, drawFloorPlan, letRoom, ROOMS_IN_A_ROW } from "./demo/hotel.ts";

const ACCESS_POINTS = 25;
const CLIENTS = 150;
/** Four times a real AP's pace, so that there is something to watch. */
const REPORT_SECONDS = 15;
/** This AP's VLAN has no DHCP server, so that there is a fault to look into. */
const FAULTY = 7;

/** Brings the APs in as an operator would: through the API, EST and the WebSocket. */
async function startFleet(controller: Controller, config: ControllerConfig): Promise<Cancel> {
  const { clock } = controller.services;
  const trust = { ca: readFileSync(controller.caFile, "utf8"), servername: "localhost" };
  const scheme = isLoopback(config.consoleListen) ? "http" : "https";
  const url = `${scheme}://${localAddress(config.consoleListen, controller.consolePort)}`;
  const api = new ApiClient({ url, token: config.adminToken, ...trust });
  const gateway = { address: localAddress(config.apListen, controller.apPort), ...trust };

  const profileId = await describeHotel(api);
  const fleet: SimulatedAp[] = [];
  for (let index = 0; index < ACCESS_POINTS; index++) {
    const serial = `02a1ed0000${(index + 1).toString(16).padStart(2, "0")}`;
    const name = `Room ${Math.floor(index / ROOMS_IN_A_ROW) + 1}0${index % ROOMS_IN_A_ROW + 1}`;
    const changes = { name, profileId, roomId: await letRoom(api, name, 101 + index) };
    const identity = await enroll(gateway, serial, await adopt(api, serial, changes));
    const board = BOARDS[index % BOARDS.length]!;
    fleet.push(new SimulatedAp({ serial, board, gateway, identity, clock }));
  }
  for (const accessPoint of fleet) accessPoint.start();
  await drawFloorPlan(api, fleet.map(({ serial }) => serial));
  const crowd = new Crowd(ACCESS_POINTS, CLIENTS, Math.random);
  const configured = (): boolean => fleet.every(({ files }) => files.active);
  for (let tries = 0; tries < 200 && !configured(); tries++) await sleep(clock, 50);
  if (configured()) {
    await inventLastDay(controller.services, fleet, crowd);
    for (const { serial } of fleet) await api.send("POST", `/access-points/${serial}/wifi-scan`);
  }
  console.log(
    `${ACCESS_POINTS} simulated APs are enrolled, with up to ${CLIENTS} moving clients and an invented day of history.\n`,
  );

  let second = 0;
  const stopReporting = every(clock, 1000, () => {
    crowd.advance(1, clock.now());
    fleet.forEach((accessPoint, index) => {
      if (second > 1 && (second + index) % REPORT_SECONDS !== 0) return;
      const { stations, air } = crowd.around(index);
      accessPoint.reportState(stations, air);
      accessPoint.reportHealth();
      if (accessPoint.agent && index === FAULTY) accessPoint.agent.fault = "dhcp";
      accessPoint.reportAgent();
    });
    second++;
  });
  return () => {
    stopReporting();
    for (const accessPoint of fleet) accessPoint.stop();
  };
}

export async function runDemo(values: Partial<Record<ServeSetting, string>>): Promise<void> {
  const scratch = values.dataDir ? undefined : mkdtempSync(join(tmpdir(), "airledger-demo-"));
  try {
    const config = readConfig({
      ...values,
      // A scratch demo must not write into a real log that the environment names.
      ...scratch &&
        { dataDir: scratch, keyFile: undefined, eventstoreUrl: undefined, natsUrl: undefined },
      // The demo calls its own API, and trusts only its own CA.
      consoleCertFile: undefined,
      consoleKeyFile: undefined,
      adminToken: values.adminToken || newSecret(32),
      logLevel: values.logLevel || "warn",
    });
    await runController(config, (controller) => startFleet(controller, config));
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}
