import { Buffer } from "node:buffer";
import { startFleet } from "../support/cluster.ts";
import { tracedFrames } from "../support/devices.ts";
import { DAY, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("commands");

const AP = `/access-points/${SERIAL}`;
const OK = { error: 0, text: "Success" };

const outcomeOf = (site, { serial, id }) =>
  until(async () => {
    const command = await site.get(`/access-points/${serial}/commands/${id}`);
    return command.outcome !== "pending" && command;
  });

/** Sends a command, has the AP answer it, and gives the frame and the outcome. */
async function run(site, ap, name, status = OK, body) {
  const command = await site.post(`${AP}/${name}`, body);
  const frame = await ap.nextPush();
  ap.answer(frame, status, ap.uuid);
  return { frame, ...await outcomeOf(site, command) };
}

test("each is sent as a stock AP needs it, and recorded with its actor and outcome", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const frames = [
    ["reboot", "reboot", { when: 0 }],
    ["factory-reset", "factory", { when: 0, keep_redirector: 0 }],
    ["factory-reset", "factory", { when: 0, keep_redirector: 1 }, { keepController: true }],
    ["blink", "leds", { pattern: "blink", duration: 300 }],
    ["leds-on", "leds", { pattern: "on" }],
  ];
  for (const [name, method, params, body] of frames) {
    const { frame, outcome } = await run(site, ap, name, OK, body);
    assert.deepEqual([frame.method, frame.params, outcome], [
      method,
      { serial: SERIAL, ...params },
      "succeeded",
    ]);
  }
  const { frame, outcome, reason } = await run(site, ap, "request-state", {
    error: 255,
    result: "timed out",
  });
  assert.match(Buffer.from(frame.params.script, "base64").toString(), /ucentral\/state\.uc/);
  assert.deepEqual([outcome, reason], ["failed", "The AP answered error 255: timed out"]);

  const { items } = await site.get(`${AP}/commands`);
  assert.deepEqual(items.map(({ command }) => command).slice(0, 2), ["request-state", "leds-on"]);
  const [requested] = await site.events({ type: "CommandRequested" });
  assert.deepEqual([items.length, items.at(-1).requestedBy], [6, requested.actor]);
  assert.equal(requested.actor.kind, "token");
});

test("an option that would go unheeded stops a command or a deletion", async () => {
  await using site = await startSite();
  await site.adopt();
  await assert.rejects(site.post(`${AP}/factory-reset`, { keep: true }), /keep: is not a known/);
  await assert.rejects(site.post(`${AP}/reboot`, { dryRun: true }), /dryRun: is not a known/);
  const deletion = { body: '{"dryRun":true}', headers: { "Content-Length": 15 } };
  assert.match((await site.request("DELETE", AP, deletion)).json.detail, /POST \/change-sets/);
  assert.deepEqual((await site.get(`${AP}/commands`)).items, []);
});

test("one times out, one is cut off, and one for an offline AP is refused; none is resent", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const silent = await site.post(`${AP}/reboot`);
  const late = await ap.nextPush();
  await assert.rejects(site.post(`${AP}/reboot`), /yet to answer the reboot/);
  site.clock.advance(30 * SECOND);
  assert.equal((await outcomeOf(site, silent)).outcome, "timed-out");
  ap.answer(late, OK, ap.uuid);

  const cut = await site.post(`${AP}/reboot`);
  await ap.nextPush();
  ap.socket.terminate();
  assert.equal((await outcomeOf(site, cut)).outcome, "interrupted");
  await site.untilShown({ online: false });
  await assert.rejects(site.post(`${AP}/blink`), { status: 409, message: /is offline/ });

  const again = await site.connect(ap.identity, { greeting: { uuid: ap.uuid } });
  await site.flush(again);
  assert.deepEqual(again.received, []);
  const { items } = await site.get(`${AP}/commands`);
  assert.deepEqual(items.map(({ outcome }) => outcome), ["offline", "interrupted", "timed-out"]);
});

test("a blink counts down from 5 minutes, across a restart, and a reboot ends it", async () => {
  using folder = scratch();
  const first = await startSite({ dataDir: folder.path });
  const ap = await first.adopt();
  await run(first, ap, "blink");
  assert.equal((await first.accessPoint()).blinkSecondsLeft, 300);
  await first[Symbol.asyncDispose]();

  await using site = await startSite({ dataDir: folder.path, clock: first.clock });
  const left = async () => (await site.accessPoint()).blinkSecondsLeft;
  const redial = (reason) => site.connect(ap.identity, { greeting: { uuid: ap.uuid, reason } });
  const again = Object.assign(await redial("socket"), { uuid: ap.uuid });
  site.clock.step(299 * SECOND);
  assert.equal(await left(), 1);
  site.clock.step(SECOND);
  assert.equal(await left(), null);
  await run(site, again, "blink");
  await redial("coldboot");
  assert.equal(await left(), null);
});

test("LEDs on or off ends a blink, and later configurations keep to it", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  for (const [name, leds, active] of [["leds-off", "off", false], ["leds-on", null, true]]) {
    await run(site, ap, "blink");
    await run(site, ap, name);
    assert.equal((await ap.applyNext()).params.config.unit["leds-active"], active);
    const shown = await site.untilShown({ configStatus: "applied" });
    assert.deepEqual([shown.blinkSecondsLeft, shown.leds], [null, leds]);
  }
});

test("a configuration that is applied in mid-blink does not cut it short", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  await run(site, ap, "blink");
  site.clock.step(100 * SECOND);
  await site.patch(AP, { name: "Found it" });
  await ap.applyNext();
  assert.deepEqual((await ap.nextPush()).params, {
    serial: SERIAL,
    pattern: "blink",
    duration: 200,
  });
});

const SCAN = [
  {
    bssid: "0A:00:00:00:00:01",
    ssid: "Café",
    frequency: 2437,
    channel: 6,
    signal: -80,
    ch_util: 51,
  },
  { bssid: "0a:00:00:00:00:02", ssid: "\0\0\0", frequency: 5955, channel: 1, signal: -50 },
  { bssid: "0a:00:00:00:00:01", ssid: "Café", frequency: 2437, channel: 6, signal: -90 },
  { bssid: "0a:00:00:00:00:03", ssid: 7, frequency: "x", signal: "loud" },
  { ssid: "no address" },
];

test("a scan's result is kept and can be searched, until it expires", async () => {
  await using site = await startSite(ON_SQLITE);
  const ap = await site.adopt();
  const { id } = await run(site, ap, "wifi-scan", { ...OK, scan: SCAN });
  assert.equal((await run(site, ap, "wifi-scan")).reason, "The AP's answer holds no scan");

  const { items: [failed, scan] } = await site.get(`${AP}/scans`);
  assert.deepEqual([failed.neighbours, scan.commandId, scan.failure], [[], id, null]);
  assert.deepEqual(
    scan.neighbours.map((
      { bssid, ssid, band, signal, utilization },
    ) => [bssid.at(-1), ssid, band, signal, utilization]),
    [["2", null, "6G", -50, null], ["1", "Café", "2G", -80, 20], ["3", null, null, null, null]],
  );
  const heard = async (query) =>
    (await site.get(`/scans?${query}`)).items.map(({ neighbours }) => neighbours.length);
  const queries = ["", "ssid=caf", "bssid=0a0000000002", "band=5G"];
  assert.deepEqual(await Promise.all(queries.map(heard)), [[3], [1], [1], []]);
  site.clock.step(30 * DAY - MINUTE);
  assert.deepEqual(await heard(""), [3]);
  site.clock.step(2 * MINUTE);
  assert.deepEqual(await heard(""), []);
});

test.needing("devices")("every release's answer to a scan is read", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  for (const frames of tracedFrames()) {
    await run(
      site,
      ap,
      "wifi-scan",
      frames.find((frame) => frame?.result?.status?.scan).result.status,
    );
    const [{ neighbours }] = (await site.get(`${AP}/scans?limit=1`)).items;
    assert.deepEqual(neighbours.map(({ band, ssid, clients }) => `${band} ${ssid} ${clients}`), [
      "2G Neighbour 2",
      "5G Neighbour 2",
      "6G Neighbour 2",
    ]);
  }
});

test("a scan finds a 5 GHz network between the 80 MHz steps, and none on 6 GHz", async () => {
  await using site = await startSite();
  using owner = new DisposableStack();
  const [{ serial }] = await startFleet(owner, site, 1, { clock: site.clock });
  await site.untilShown({ configStatus: "applied" }, serial);
  await site.post(`/access-points/${serial}/wifi-scan`);
  const { neighbours } = await until(async () => (await site.get("/scans")).items[0]);
  assert.deepEqual(neighbours.map(({ band, channel }) => `${band} ${channel}`).sort(), [
    "2G 1",
    "2G 6",
    "5G 36",
    "5G 56",
  ]);
});

test("a zone's schedule has each AP scan once an interval, at its own moment", async () => {
  await using site = await startSite();
  using owner = new DisposableStack();
  const fleet = await startFleet(owner, site, 4, { clock: site.clock });
  for (const { serial } of fleet) await site.untilShown({ configStatus: "applied" }, serial);
  const [zone] = (await site.get("/zones")).items;
  const scans = () => site.events({ type: "WifiScanRecorded" });
  const pass = async (seconds) => {
    for (let passed = 0; passed < seconds; passed += 10) {
      site.clock.advance(10 * SECOND);
      // Answers come in order, so any scan is answered before this is.
      for (const { serial } of fleet) await site.post(`/access-points/${serial}/ping`);
    }
  };
  await site.patch(`/zones/${zone.id}`, { scanIntervalMinutes: 5 });
  await pass(600);
  await site.patch(`/zones/${zone.id}`, { scanIntervalMinutes: null });
  await pass(300);
  const recorded = await scans();
  assert.deepEqual(
    recorded.map(({ data }) => [data.commandId, data.neighbours.length]),
    Array(8).fill([null, 4]),
  );
  assert.ok(new Set(recorded.map(({ time }) => time)).size > 2);
  assert.deepEqual(await site.events({ type: "CommandRequested" }), []);
});

test("a simulated AP reports when asked, and comes back from a reboot", async () => {
  await using site = await startSite();
  using owner = new DisposableStack();
  const [{ serial }] = await startFleet(owner, site, 1, { clock: site.clock });
  await site.untilShown({ configStatus: "applied" }, serial);
  for (const name of ["request-state", "reboot"]) {
    const command = await site.post(`/access-points/${serial}/${name}`);
    assert.equal((await outcomeOf(site, command)).outcome, "succeeded");
  }
  assert.equal((await site.events({ type: "StateReceived" })).length, 1);
  site.clock.advance(10 * SECOND);
  await site.untilShown({ online: false }, serial);
  site.clock.advance(20 * SECOND);
  await site.untilShown({ online: true }, serial);
});

test("the traffic stream shows both directions from now on, and ends with its token", async () => {
  await using site = await startSite();
  const [ap, other] = [await site.adopt(), await site.adopt("0a0000000002")];
  const { id, token } = await site.post("/tokens", { name: "watcher", role: "auditor" });
  const response = await fetch(`${site.url}/api/v1/traffic?serial=${SERIAL}`, {
    headers: { Authorization: `Bearer ${token}` },
  });
  const heard = response.text();
  await site.flush(other);
  await site.post("/wlans", { ssid: "a", encryption: "wpa2", psk: "hush hush" });
  await ap.applyNext();
  await site.untilShown({ configStatus: "applied" });
  await site.flush(ap);
  await site.delete(`/tokens/${id}`);
  ap.notify("healthcheck");
  const events = (await heard).match(/(?<=^data: ).*/gm).map((line) => JSON.parse(line));
  assert.deepEqual(events.map(({ type }) => type).slice(0, 4), [
    "ConfigurationSent",
    "DeviceUpdateReceived",
    "ResultReceived",
    "ConfigurationApplied",
  ]);
  assert.doesNotMatch(await heard, /hush|\$sealed|HealthcheckReceived|0a0000000002/);
});

test.run();
