import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { EnrollmentTokenView, ProfileView } from "../adapters/http/schemas.ts";
import type { Cancel } from "../app/ports/clock.ts";
import { newSecret } from "../app/random.ts";
import { every } from "../app/timing.ts";
import { perBand } from "../domain/band.ts";
import { BOARDS } from "../simulator/boards.ts";
import { Crowd } from "../simulator/crowd.ts";
import { enroll } from "../simulator/est-client.ts";
import { SimulatedAp } from "../simulator/simulated-ap.ts";
import { ApiClient, ApiError } from "./api-client.ts";
import {
  type ControllerConfig,
  isLoopback,
  readConfig,
  type ServeSetting,
} from "./controller/config.ts";
import type { Controller } from "./controller/controller.ts";
import { localAddress } from "./controller/listeners.ts";
import { runController } from "./controller/run.ts";

const ACCESS_POINTS = 25;
const CLIENTS = 150;
/** Four times a real AP's pace, so that there is something to watch. */
const REPORT_SECONDS = 15;
const PROFILE = "Demo hotel";
const PING_TARGETS = ["example.com", "198.51.100.2"];
/** This AP's VLAN has no DHCP server, so that there is a fault to look into. */
const FAULTY = 7;

/** A demo that keeps its data directory finds everything there already. */
async function unlessPresent(creating: Promise<unknown>): Promise<void> {
  await creating.catch((error: unknown) => {
    if (!(error instanceof ApiError && error.status === 409)) throw error;
  });
}

async function describeHotel(api: ApiClient): Promise<string> {
  await unlessPresent(api.send<ProfileView>("POST", "/profiles", { name: PROFILE, default: true }));
  const profileId = await api.idOf("/profiles", "profile", PROFILE);
  const wlans = [
    {
      ssid: "Harbour Guests",
      encryption: "wpa2-wpa3",
      psk: newSecret(12),
      bands: ["2G", "5G", "6G"],
      greGateway: "192.0.2.10",
    },
    { ssid: "Harbour Staff", encryption: "wpa3", psk: newSecret(16), bands: ["5G"], vlan: 20 },
  ];
  const { items: present } = await api.list("/wlans", {}, 1);
  for (const wlan of present.length === 0 ? wlans : []) {
    await api.send("POST", "/wlans", { ...wlan, profileIds: [profileId] });
  }
  const pings = { clientExperiencePings: true, underlayPings: true, pingTargets: PING_TARGETS };
  const { zoneId } = await api.send<ProfileView>("GET", `/profiles/${profileId}`);
  if (present.length === 0) await api.send("PATCH", `/zones/${zoneId}`, pings);
  return profileId;
}

/** A room whose guest has a VLAN in the tunnel, which is where its AP pings from. */
async function letRoom(api: ApiClient, name: string, vlan: number): Promise<string> {
  await unlessPresent(api.send("POST", "/rooms", { name }));
  const roomId = await api.idOf("/rooms", "room", name);
  const account = { name: `Guest in ${name}`, roomIds: [roomId], vlan, gre: true };
  await unlessPresent(api.send("POST", "/room-accounts", account));
  return roomId;
}

async function adopt(api: ApiClient, serial: string, changes: object): Promise<string> {
  const route = `/access-points/${serial}`;
  await unlessPresent(api.send("POST", "/access-points", { mac: serial }));
  await api.send("PATCH", route, { ...changes, radios: perBand(() => ({ enabled: true })) });
  await api.send("POST", `${route}/approve`);
  return (await api.send<EnrollmentTokenView>("POST", `${route}/enrollment-token`)).token;
}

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
    const name = `Room ${Math.floor(index / 5) + 1}0${index % 5 + 1}`;
    const changes = { name, profileId, roomId: await letRoom(api, name, 101 + index) };
    const identity = await enroll(gateway, serial, await adopt(api, serial, changes));
    const board = BOARDS[index % BOARDS.length]!;
    fleet.push(new SimulatedAp({ serial, board, gateway, identity, clock }));
  }
  for (const accessPoint of fleet) accessPoint.start();
  console.log(`${ACCESS_POINTS} simulated APs are enrolled, with ${CLIENTS} moving clients.\n`);

  const crowd = new Crowd(ACCESS_POINTS, CLIENTS, Math.random);
  let second = 0;
  const stopReporting = every(clock, 1000, () => {
    crowd.advance(1);
    fleet.forEach((accessPoint, index) => {
      if (second > 0 && (second + index) % REPORT_SECONDS !== 0) return;
      accessPoint.reportState(crowd.stationsOf(index));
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
