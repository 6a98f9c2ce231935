// A stand-in AP that runs the real agent.
import { setTimeout as delay } from "node:timers/promises";
import { adoptAt, startReachableSite } from "./adoption.ts";
import { SERVERS, TEST_VLAN } from "./guest-network.ts";
import { assert, until } from "./harness.ts";
import { ALL_RADIOS, SERIAL } from "./operator.ts";
import { startStandIn } from "./stand-in-ap/ap.ts";

export const AP = `/access-points/${SERIAL}`;

/** Lets the AP's time pass until the probe gives something. */
export function hurry(ap, probe, step = 10) {
  return until(async () => await probe() || void (ap.skip(step), await delay(300)));
}

export function untilAgent(site, status) {
  return until(async () => {
    const agent = await site.get(`${AP}/agent`);
    return agent.status === status && agent;
  });
}

export async function adoptWithAgent(site, ap) {
  await site.patch("/settings", { defaultRadioStatus: ALL_RADIOS });
  const adoption = await adoptAt(site, ap);
  assert.equal(adoption.status, "adopted", adoption.reason);
  await untilAgent(site, "running");
  await until(() => ap.read("etc/airledger/agent/settings"));
}

export async function startWithAgent(options) {
  await using owned = new AsyncDisposableStack();
  const site = owned.use(await startReachableSite({ agent: "on" }));
  const ap = owned.use(await startStandIn(options));
  await adoptWithAgent(site, ap);
  return Object.assign(owned.move(), { site, ap });
}

export const untilSettings = (ap, pattern) =>
  until(() => pattern.test(ap.read("etc/airledger/agent/settings")));

export const addTunnel = (site) =>
  site.post("/wlans", { ssid: "Rooms", encryption: "owe", greGateway: "192.0.2.1" });

export async function patchZone(site, changes) {
  const { items: [zone] } = await site.get("/zones");
  await site.patch(`/zones/${zone.id}`, changes);
}

/** With a tunnel, this gives the AP a test VLAN. */
export async function turnPingsOn(site, pingTargets = [SERVERS[0], "portal.test"]) {
  const room = await site.post("/rooms", { name: "101" });
  await site.post("/room-accounts", {
    name: "Guest",
    roomIds: [room.id],
    vlan: TEST_VLAN,
    gre: true,
  });
  await site.patch(AP, { roomId: room.id });
  await patchZone(site, { clientExperiencePings: true, pingTargets });
}

/** Starts a round, after any that is under way, and gives its result. */
export async function nextRound(site, ap) {
  const latest = () => site.get(`${AP}/pings/latest`);
  const { time } = await latest();
  ap.skip(91);
  return until(async () => {
    const round = await latest();
    return round.time !== time && round;
  });
}
