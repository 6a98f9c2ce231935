import { MINUTE } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";
import { noticesIn } from "../support/notices.ts";
import { SERIAL } from "../support/operator.ts";
import { clockAtMidnight, macOf, report, ssid, stateAt, station } from "../support/reports.ts";
import { assertHas, samplesOf } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const test = suite("reports that the AP failed to collect a part of");

const AP = `/access-points/${SERIAL}`;
const threw = (name) => ({ exceptions: { [name]: { message: "null", stacktrace: [] } } });
const weakClients = (minute) => [1, 2, 3].map((number) => station(number, minute, { rssi: -85 }));
const whole = (minute, fields) => stateAt(minute, weakClients(minute), fields);

/** An AP with three clients and an open `low-snr`, after its third minute. */
function withBusyAp(title, body) {
  test(title, async () => {
    await using site = await startSite({ clock: clockAtMidnight() });
    await site.post("/wlans", { ssid: "Guests", encryption: "owe", bands: ["5G"] });
    const ap = await site.adopt();
    const send = async (minutes, stateOf) => {
      for (const minute of minutes) {
        site.clock.advance(MINUTE);
        await report(site, ap, stateOf(minute));
      }
    };
    await send([1, 2, 3], whole);
    await body({ site, send, latest: () => site.get(`${AP}/kpis/latest`) });
  });
}

async function assertUndisturbed(site) {
  assertHas(await noticesIn(site), [{ kind: "low-snr" }]);
  assert.deepEqual(await noticesIn(site, { status: "cleared" }), []);
  assert.deepEqual(await site.events({ type: "ClientLeft" }), []);
  assertHas(await site.get(`/clients/${macOf(1)}`), { sessions: [{ radio: "5G" }], roams: [] });
}

withBusyAp("unknown clients are not zero clients", async ({ site, send, latest }) => {
  const broken = (minute) => stateAt(minute, [], { ssids: [], ...threw("interfaces") });
  await send([4, 5, 6], broken);
  assertHas(await latest(), { stale: false, total: { clientCount: 3 } });
  await send([7, 8], broken);
  assertHas(await latest(), { stale: true });
  const { checks } = await site.get(`/doctor?serial=${SERIAL}`);
  assert.match(checks.find(({ check }) => check === "ap-report").finding, /collect: interfaces$/);

  await send([9], whole);
  assertHas(await latest(), { intervalSeconds: 360, total: { txBytes: 3 * 6 * 60_000 } });
  const { points } = await site.get(`${AP}/kpis/series?resolution=15m&metrics=clientCount`);
  assertHas(points, [{ clientCount: { min: 3, avg: 3 } }]);
  await assertUndisturbed(site);
});

withBusyAp("a radio is still missed while the clients are unknown", async ({ site, send }) => {
  await send([4, 5, 6], (minute) => stateAt(minute, [], { radios: [], ...threw("interfaces") }));
  assert.ok((await noticesIn(site)).some(({ kind }) => kind === "radio-missing"));
});

withBusyAp("unknown radios are not missing, and their clients stay", async (tools) => {
  await tools.send([4, 5, 6], (minute) => whole(minute, { radios: [], ...threw("wifi_radios") }));
  assertHas(await tools.latest(), { radios: [], total: { clientCount: 3, txBytes: 180_000 } });
  await tools.send([7], whole);
  await assertUndisturbed(tools.site);
});

withBusyAp("a failure elsewhere hides nothing", async ({ send, latest }) => {
  await send([4], (minute) => stateAt(minute, [], threw("lldp")));
  assertHas(await latest(), { total: { clientCount: 0 } });
});

test("two 5 GHz radios keep their names while they are unknown", () => {
  const ssids = [["a", 5745], ["b", 5180]]
    .map(([phy, frequency]) => ssid("5G", [], { phy, frequency: [frequency] }));
  const [sample] = samplesOf([[0, stateAt(1, [], { radios: [], ssids, ...threw("wifi_radios") })]]);
  assertHas(sample.networks, [{ radio: "5G-upper" }, { radio: "5G-lower" }]);
});

test.run();
