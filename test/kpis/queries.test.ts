import { parse } from "csv-parse/sync";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { BOARDS } from "../../src/simulator/boards.ts";
import { MINUTE } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import { ADMIN_TOKEN, SERIAL } from "../support/operator.ts";
import * as made from "../support/reports.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const { clockAtMidnight, macOf, radio, report, ssid, stateAt, station } = made;
const test = suite("KPI queries");

const OTHER = "0a0000000002";

/** Two APs in two zones, for twenty minutes. The first has clients 1 and 2; the other has 3. */
async function twoZones(site) {
  const guests = await site.post("/wlans", { ssid: "Guests", encryption: "open" });
  const staff = await site.post("/wlans", { ssid: "Staff", encryption: "open" });
  const annex = await site.post("/zones", { name: "Annex" });
  await site.post("/access-points", { mac: OTHER, name: "=1+1" });
  await site.post("/profiles", {
    name: "Annex",
    zoneId: annex.id,
    wlanIds: [guests.id],
    accessPoints: [OTHER],
  });
  const [first, other] = [await site.adopt(), await site.adopt(OTHER)];
  for (let minute = 10; minute < 30; minute++) {
    if (minute > 10) site.clock.advance(MINUTE);
    const ssids = [
      ssid("5G", [station(1, minute, { rssi: -40, ipaddr_v4: "10.1.0.7" })]),
      ssid("2G", [station(2, minute, { rssi: -60 })], { ssid: "Staff" }),
    ];
    await report(site, first, stateAt(minute, [], { ssids }));
    const radios = [radio("5G", minute, { survey: { busy: minute * MINUTE * 0.8 } })];
    await report(site, other, stateAt(minute, [station(3, minute, { rssi: -80 })], { radios }));
  }
  return { guests, staff, annex, first, other };
}

test("latest and series, for a radio, an AP, a WLAN, a zone and the fleet", async () => {
  await using site = await startSite({ clock: clockAtMidnight() });
  const { guests, staff, annex, other } = await twoZones(site);
  await site.patch("/settings", { antennaGain: { [BOARDS[0].compatible]: { "5G": 4.5 } } });
  assertHas(await site.get(`/access-points/${SERIAL}/kpis/latest`), {
    stale: false,
    intervalSeconds: 60,
    channels: { "2G": 6, "5G": 36, "6G": 37 },
    total: { clientCount: 2, rssi: { avg: -50, stddev: 10 }, txBytes: 120_000 },
    radios: [{ gain: null, clientCount: 1 }, { gain: 4.5 }, { clientCount: 0, txBytes: 0 }],
    clients: [{ wlanId: guests.id, ip: "10.1.0.7" }, { wlanId: staff.id, ip: null }],
  });
  const scopes = [
    [`/wlans/${guests.id}`, 2, -60],
    [`/wlans/${staff.id}`, 1, -60],
    [`/zones/${annex.id}`, 1, -80],
    ["", 3, -60],
  ];
  for (const [scope, clients, avg] of scopes) {
    const totalThroughput = clients * 0.0088;
    const latest = { clientCount: clients, rssi: { avg }, totalThroughput };
    assertHas(await site.get(`${scope}/kpis/latest`), latest, 1e-9);
    const point = (open, minutes) => ({
      open,
      clientCount: { avg: clients },
      rssi: { avg },
      totalThroughput: { avg: totalThroughput },
      txBytes: clients * minutes * 60_000,
    });
    const { points } = await site.get(`${scope}/kpis/series`);
    assertHas(points, [point(false, 14), point(true, 5)], 1e-9);
  }
  const from = new Date(site.clock.now() - MINUTE).toISOString();
  const route = `/access-points/${SERIAL}/kpis/series?from=${from}&metrics=snr&wlanId=${staff.id}`;
  const { resolution, points: [{ time: _, ...point }, ...more] } = await site.get(route);
  assert.deepEqual([resolution, more.length, point], ["raw", 1, {
    open: false,
    snr: { min: 35, max: 35, avg: 35, stddev: 0 },
  }]);

  other.socket.terminate();
  await site.untilShown({ online: false }, OTHER);
  assertHas(await site.get(`/access-points/${OTHER}/kpis/latest`), { stale: true });
  assertHas(await site.get("/kpis/latest"), {
    accessPoints: { listed: 2, online: 1, byHealth: { ok: 1 } },
    clientsByBand: { "2G": 1, "5G": 1 },
  });
});

test("clients that move from a failed AP to another count once in the fleet's series", async () => {
  await using site = await startSite({ clock: clockAtMidnight() });
  const [failing, spare] = [await site.adopt(), await site.adopt(OTHER)];
  for (let minute = 0; minute < 15; minute++) {
    if (minute > 0) site.clock.advance(MINUTE);
    const guests = [1, 2, 3].map((number) => station(number, 1));
    if (minute < 5) await report(site, failing, stateAt(minute + 1, guests));
    await report(site, spare, stateAt(minute + 1, minute < 5 ? [] : guests));
  }
  assertHas((await site.get("/kpis/series")).points, [{ clientCount: { avg: 3 } }]);
});

test("the worst APs and clients come first, and clients are found by MAC or IP", async () => {
  await using site = await startSite({ clock: clockAtMidnight() });
  const { annex } = await twoZones(site);
  const items = async (route) => (await site.get(route)).items;
  assertHas(await items("/kpis/worst-access-points"), [
    { serial: OTHER, value: 80, radio: { radio: "5G" } },
    { serial: SERIAL, value: 25 },
  ]);
  assertHas(await items("/kpis/worst-access-points?metric=snr&band=2G"), [{ value: 35 }]);
  assertHas(await items("/kpis/worst-clients?limit=2"), [
    { mac: macOf(3), value: 15 },
    { mac: macOf(2), value: 35 },
  ]);
  const filters = { "search=10.1.": 1, "search=00-02": 2, [`zoneId=${annex.id}`]: 3, "band=2G": 2 };
  for (const [filter, number] of Object.entries(filters)) {
    assertHas(await items(`/clients?${filter}`), [{ mac: macOf(number) }]);
  }
  // A pattern that can split digits in many ways never finishes with this.
  assert.deepEqual(await items(`/clients?search=1.${"1".repeat(61)}x`), []);
});

test("a client's history follows it across APs, while the one it left still lists it", async () => {
  await using site = await startSite({ clock: clockAtMidnight() });
  const [first, other] = [await site.adopt(), await site.adopt(OTHER)];
  const from = new Date(site.clock.now()).toISOString();
  const check = async (expected) => assertHas(await site.get(`/clients/${macOf(1)}`), expected);
  for (let minute = 0; minute < 8; minute++) {
    site.clock.advance(MINUTE);
    const idle = station(1, Math.min(minute, 3), { connected: minute * 60 });
    await report(site, first, stateAt(minute + 10, minute > 0 && minute < 6 ? [idle] : []));
    await report(site, other, stateAt(minute + 10, minute > 3 ? [station(1, minute - 3)] : []));
    if (minute !== 4) continue;
    await check({ latest: { serial: OTHER }, sessions: [{ active: true }, { active: false }] });
    assertHas(await site.get("/kpis/latest"), { clientCount: 1 });
  }
  await check({
    sessions: [
      { serial: OTHER, active: true, bytesToClient: 240_000 },
      { serial: SERIAL, active: false, bytesToClient: 180_000 },
    ],
    roams: [{ from: { serial: SERIAL }, to: { serial: OTHER } }],
  });
  const series = (query) => site.get(`/clients/${macOf(1)}/kpis/series?from=${from}&${query}`);
  assertHas((await series("resolution=1h")).points, [{ bytesToClient: 420_000, serial: OTHER }]);
  assert.deepEqual(
    (await series("")).points.map(({ serial, bytesToClient }) => [serial, bytesToClient]),
    [...Array(3).fill([SERIAL, 60_000]), ...Array(4).fill([OTHER, 60_000])],
  );
});

test("an event that contradicts the last state report changes nothing", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  await report(site, ap, stateAt(1, [station(1, 1)]));
  for (const [type, number] of [["client.leave", 1], ["client.join", 2]]) {
    ap.notify("event", { data: { event: [1, { type, payload: { client: macOf(number) } }] } });
  }
  await site.flush(ap);
  assertHas((await site.get("/clients")).items, [{ mac: macOf(1) }]);
  assertHas(await site.get(`/clients/${macOf(1)}`), { sessions: [{ active: true }] });
});

const download = (site, route) =>
  httpRequest(`${site.url}/api/v1/reports/${route}`, {
    headers: { Authorization: `Bearer ${ADMIN_TOKEN}` },
  });

test("reports come as CSV that a spreadsheet cannot run, and as JSON", async () => {
  await using site = await startSite({ clock: clockAtMidnight() });
  const { annex, other } = await twoZones(site);
  const hostile = ['@SUM(1);"x"', "\t-2+3", "a\r\n=b"];
  const ssids = hostile.map((name, n) => ssid("5G", [station(n + 4, 1)], { ssid: name }));
  await report(site, other, stateAt(30, [], { ssids }));
  const query = `clients?resolution=1d&metrics=rssi,bytesToClient&zoneId=${annex.id}`;
  const { body, headers } = await download(site, query);
  assert.deepEqual([headers["transfer-encoding"], headers["content-length"]], [
    "chunked",
    undefined,
  ]);
  assertHas(parse(body, { bom: true, columns: true }), [
    { serial: "0a:00:00:00:00:02", name: "'=1+1", "rssi.avg": "-80", bytesToClient: "1140000" },
    { ssid: `'@SUM(1);"x"` },
    { ssid: "' -2+3" },
    { ssid: "a  =b" },
  ]);
  const { items } = await site.get(`/reports/${query}&format=json`);
  assertHas(items, [{ name: "=1+1", "rssi.avg": -80 }, ...hostile.map((ssid) => ({ ssid }))]);
  const lines = { radios: 6, "access-points": 2, wlans: 2, zones: 2 };
  for (const [kind, count] of Object.entries(lines)) {
    const { items } = await site.get(`/reports/${kind}?resolution=1d&format=json`);
    assert.equal(items.length, count, kind);
  }
});

test("a query that cannot be answered says why", async () => {
  await using site = await startSite();
  await site.adopt();
  const series = `/access-points/${SERIAL}/kpis/series`;
  const refusals = [
    [`${series}?from=yesterday`, /from: must be a time/],
    [`${series}?from=2026-02-01T00:00:00Z&to=2026-01-01T00:00:00Z`, /start before it ends/],
    [`${series}?metrics=snr,toString`, /no metric "toString"/],
    [`${series}?wlanId=x`, /no WLAN/],
    [`${series}?radio=7G`, /must be 2G/],
    ["/kpis/series?resolution=raw", /no finer figures than 15m/],
    ["/access-points/0a0000000009/kpis/latest", /no access point/],
    ["/zones/x/kpis/latest", /no zone/],
    [`/clients/${macOf(9)}`, /No AP has reported/],
    [`/reports/zones?serial=${SERIAL}`, /whole fleet/],
  ];
  for (const [route, message] of refusals) await assert.rejects(site.get(route), message, route);
  for (const year of [1969, 2999]) {
    const { from, to, points } = await site.get(
      `${series}?from=${year}-01-01T00:00:00Z&to=${year}-01-02T00:00:00Z`,
    );
    assert.deepEqual([from, points], [to, []]);
  }
  assertHas(await site.get(`/access-points/${SERIAL}/kpis/latest`), { time: null, stale: true });
});

test("a report that was stored but not sampled is sampled once the AP is next looked at", async () => {
  let failing = false;
  const wrapStore = (store) =>
    new Proxy(store, {
      get: (target, name) => (...args) =>
        failing && name === "append" && args[0].startsWith("kpi-")
          ? Promise.reject(new Error("No room"))
          : target[name](...args),
    });
  await using site = await startSite({ wrapStore });
  const ap = await site.adopt();
  for (const minute of [1, 2, 3, 4]) {
    failing = minute === 2 || minute === 3;
    site.clock.advance(MINUTE);
    await report(site, ap, stateAt(minute, [station(1, minute)]));
  }
  await until(() => site.logs.some(({ error }) => error === "No room"));
  const { points } = await site.get(`/access-points/${SERIAL}/kpis/series?resolution=raw`);
  assert.deepEqual(points.map(({ txBytes }) => txBytes), [null, 60_000, 60_000, 60_000]);
});

test.run();
