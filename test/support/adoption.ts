import { systemClock } from "../../src/adapters/system/clock.ts";
import { until } from "./harness.ts";
import { SERIAL } from "./operator.ts";
import { startSite } from "./site.ts";

/** A name that only /etc/hosts can tell an AP about, on a port that is free in a network of our own. */
export const REACHABLE = { hostname: "controller.test", apListen: "0.0.0.0:15002" };

export const startReachableSite = (settings) =>
  startSite({ clock: systemClock, ...REACHABLE, ...settings });

export function untilDiscovered(site, { id }) {
  return until(async () => {
    const discovery = await site.get(`/discoveries/${id}`);
    return discovery.status !== "running" && discovery;
  });
}

export async function scan(site, ...ranges) {
  return untilDiscovered(site, await site.post("/discoveries", { ranges }));
}

/** Gives the adoption once it has ended, unless it began before `after`. */
export function untilAdoptionEnds(site, serial = SERIAL, after = "") {
  return until(async () => {
    const { adoption } = await site.accessPoint(serial);
    return adoption?.endedAt && adoption.startedAt > after && adoption;
  });
}

export async function adoptAt(site, { serial, address }, body) {
  await site.request("POST", "/access-points", { body: { mac: serial } });
  await site.post(`/access-points/${serial}/approve`);
  await site.post(`/access-points/${serial}/adopt`, { address, ...body });
  return untilAdoptionEnds(site, serial);
}

export const statusOfSteps = ({ steps }) =>
  Object.fromEntries(steps.map(({ step, status }) => [step, status]));

export function untilUpgrade(site, status, serial = SERIAL) {
  return until(async () => {
    const { upgrade } = await site.accessPoint(serial);
    return upgrade?.status === status && upgrade;
  });
}
