import { SECOND } from "../fake-clock.ts";
import { until } from "../harness.ts";
import { ALL_RADIOS, SERIAL } from "../operator.ts";
import { startSite } from "../site.ts";
import { LOGIN, startOwgw } from "./stand-in.ts";

/** A gateway as one controller sees it. */
export async function register(site, owgw, fields) {
  const body = { name: "TIP", url: owgw.url, ca: owgw.ca, ...LOGIN, ...fields };
  const registered = await site.post("/gateways", body);
  const route = `/gateways/${registered.id}`;
  const isFresh = (seen) => owgw.count(/offset=0/) > seen;
  /** Lets time pass until the controller has looked, and waits for what it makes of that. */
  const tickUntil = (probe) =>
    until(async () => {
      const value = await probe();
      if (!value) site.clock?.advance?.(SECOND / 2);
      return value;
    });
  const matches = (expected, shown) =>
    Object.entries(expected).every(([name, value]) =>
      value instanceof RegExp ? value.test(shown[name]) : shown[name] === value
    ) && shown;
  return {
    ...registered,
    route,
    tickUntil,
    /** Resolves when a whole poll that began after now is over. */
    async poll() {
      for (const _ of ["begins", "is over"]) {
        const seen = owgw.count(/offset=0/);
        await tickUntil(() => isFresh(seen));
      }
    },
    untilShown: (expected) => tickUntil(async () => matches(expected, await site.get(route))),
    untilAp: (expected, serial = SERIAL) =>
      tickUntil(async () =>
        matches(expected, (await site.request("GET", `/access-points/${serial}`)).json)
      ),
    async enable() {
      const { etag } = await site.get(`${route}/diff`);
      return site.api.send("POST", `${route}/sync/enable`, undefined, { ifMatch: etag });
    },
  };
}

/** A controller, and a gateway whose one AP is online. With `synced`, it runs our configuration. */
export async function startManaged({ dialect, synced = true, ...fields } = {}) {
  await using owned = new AsyncDisposableStack();
  const owgw = owned.use(await startOwgw({ dialect }));
  const site = owned.use(await startSite());
  const device = owgw.add(SERIAL);
  await site.patch("/settings", { defaultRadioStatus: ALL_RADIOS });
  const gateway = await register(site, owgw, { pollSeconds: 1, ...fields });
  await site.untilShown({ online: true });
  if (synced) {
    await site.post(`/access-points/${SERIAL}/approve`);
    await gateway.enable();
    await site.untilShown({ configStatus: "applied" });
  }
  return Object.assign(owned.move(), { owgw, site, device, gateway });
}
