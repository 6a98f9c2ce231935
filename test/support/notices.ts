import { until } from "./harness.ts";
import { assertHas } from "./samples.ts";

export const noticesIn = async (site, query = {}) => (await site.api.list("/notices", query)).items;

/** Waits until so many notices are open, and checks them. With `step`, time passes meanwhile. */
export async function untilOpen(site, expected, step = 0) {
  const open = await until(async () => {
    const open = await noticesIn(site);
    return open.length === expected.length ? open : void site.clock.advance(step);
  });
  assertHas(open, expected);
  return open;
}

export async function hangUp(site, ap) {
  ap.socket.terminate();
  await site.untilShown({ online: false }, ap.serial);
}

export const reconnect = (site, { identity, serial, uuid }, reason = "socket") =>
  site.connect(identity, { serial, greeting: { uuid, reason } })
    .then((ap) => Object.assign(ap, { uuid }));
