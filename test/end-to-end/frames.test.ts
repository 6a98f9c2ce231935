import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { unpackFrame } from "../../src/app/events/frame-packing.ts";
import { Refusal } from "../../src/domain/shared/errors.ts";
import { DAY, SECOND } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { compressed } from "../support/scripted-ap.ts";
import { faultyStore, ON_SQLITE, startSite } from "../support/site.ts";

const test = suite("frames");
const stream = `messages-${SERIAL}`;

/** The events for the frames that `send` sends. */
async function recorded(site, send) {
  const ap = await site.connect(await site.enrol());
  send(ap);
  await site.flush(ap);
  assert.deepEqual(ap.received, []);
  return (await site.events({ stream })).slice(1, -1);
}

const stored = (site) => site.controller.services.store.read(stream, { limit: 10_000 });

test("each method is an event of its own type, compressed or not, and none is answered", async () => {
  await using site = await startSite();
  const types = {
    state: "StateReceived",
    healthcheck: "HealthcheckReceived",
    log: "LogReceived",
    deviceupdate: "DeviceUpdateReceived",
    telemetry: "TelemetryReceived",
    event: "EventReceived",
    rebootLog: "RebootLogReceived",
    wifiscan: "WifiScanReceived",
    venue_broadcast: "VenueBroadcastReceived",
    agent: "UnknownMessageReceived",
    constructor: "UnknownMessageReceived",
  };
  const params = { serial: SERIAL, uuid: "odd", data: { ssid: "é<b>" } };
  const events = await recorded(site, (ap) => {
    for (const method of Object.keys(types)) {
      ap.send({ method, params });
      ap.send({ method, params: { compress_64: compressed(params).compress_64 } });
    }
  });
  assert.deepEqual(
    events.map(({ type, actor, data }) => [type, actor.id, data.compressed, data.frame]),
    Object.entries(types).flatMap(([method, type]) =>
      [false, true].map((packed) => [type, SERIAL, packed, { jsonrpc: "2.0", method, params }])
    ),
  );
});

test("odd but readable frames are kept whole", async () => {
  await using site = await startSite();
  const exact = '{"method":"wifiscan","params":{"tsf":18446744073709551615}}';
  const events = await recorded(site, (ap) => {
    ap.socket.send(exact);
    ap.socket.send(Buffer.from('{"method":"log","params":{"log":"caf\xe9"}}', "latin1"), {
      binary: false,
    });
    ap.socket.send(Buffer.from('{"method":"state","params":null}'), { binary: true });
    ap.send({ method: "state", params: { request_uuid: "r", ...compressed({ state: {} }) } });
    ap.send({ radius: "acct", data: "AAAA" });
    ap.send({ id: "x", result: 7 });
    ap.send({ method: 7 });
    ap.greet({ uuid: 2 ** 40, firmware: 7, capabilities: { wifi: { a: null }, model: [] } });
  });
  assert.deepEqual(events.map(({ type }) => type.replace("Received", "")), [
    ...["WifiScan", "Log", "State", "State", "Radius", "Result", "UnknownMessage", "Connect"],
  ]);
  assert.equal(unpackFrame((await stored(site))[1].attachment), exact);
  assert.equal(events[1].data.frame.params.log, "caf\ufffd");
  assert.deepEqual(events[3].data.frame.params, { request_uuid: "r", state: {} });
  assert.equal((await site.accessPoint()).online, true);
});

test("an unreadable frame is recorded with the cause, and the AP stays connected", async () => {
  await using site = await startSite();
  const events = await recorded(site, (ap) => {
    ap.socket.send("not json");
    ap.socket.send("[]");
    ap.socket.send(`{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}`);
    ap.send({ method: "state", params: { compress_64: "AAAA" } });
    ap.send({
      method: "state",
      params: { ...compressed({ a: "x".repeat(5 << 20) }), compress_sz: 9 },
    });
  });
  assert.deepEqual(events.map(({ data }) => data.reason.split(":")[0]), [
    "The frame is not valid JSON",
    "The frame is not a JSON object",
    "The frame nests deeper than 64 levels",
    "compress_64 is not zlib data in base64",
    "The frame inflates to more than 4194304 bytes",
  ]);
  const { content } = (await stored(site))[1].data;
  assert.equal(atob(await site.controller.services.sealer.unseal(content)), "not json");
});

test("a frame of up to 1 MiB is stored; a larger one ends the connection", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const noise = randomBytes(750_000).toString("base64").padEnd(1_040_000);
  ap.notify("telemetry", { noise });
  ap.notify("telemetry", { noise: randomBytes(780_000).toString("base64") });
  await site.flush(ap);
  const [unpackable] = await site.events({ type: "UnreadableMessageReceived" });
  assert.match(unpackable.data.reason, /packs to \d+ bytes; 768000 fit/);
  assert.equal(
    (await site.events({ type: "TelemetryReceived" }))[0].data.frame.params.noise,
    noise,
  );
  ap.notify("telemetry", { noise: "x".repeat(1 << 20) });
  assert.equal((await ap.untilClosed()).code, 1009);
  await site.untilShown({ connectionReason: "The AP sent a frame of over 1048576 bytes" });
});

test("a flood is slowed to 50 frames a second, loses nothing and delays nobody else", async () => {
  await using site = await startSite();
  const calm = await site.adopt("0a0000000002");
  const ap = await site.connect(await site.enrol());
  for (let n = 0; n < 600; n++) ap.notify("log", { n });
  const count = async () => (await stored(site)).length;
  await until(async () => await count() === 501);
  await site.flush(calm);
  assert.equal(await count(), 501);
  site.clock.advance(SECOND);
  await until(async () => await count() === 551);
  await site.flush(calm);
  assert.equal(await count(), 551);
  site.clock.advance(SECOND);
  await until(async () => await count() === 601);
  const events = await site.events({ type: "LogReceived", serial: SERIAL });
  assert.deepEqual(events.map(({ data }) => data.frame.params.n), [...Array(600).keys()]);
});

test("a stalled store stops the reading, and nothing is lost", async () => {
  const faults = faultyStore();
  await using site = await startSite({ wrapStore: faults.wrapStore });
  const ap = await site.adopt();
  const frame = JSON.stringify({ method: "telemetry", params: { pad: "x".repeat(500_000) } });
  const before = faults.attempts;
  faults.hold();
  let written = 0;
  const writing = (async () => {
    for (; written < 60; written++) await new Promise((resolve) => ap.socket.send(frame, resolve));
  })();
  // Many round trips through the same event loop: reading would have gone on by now.
  for (let count = 0; count < 300; count++) await site.get("/settings");
  const stalled = { written, appends: faults.attempts - before };
  faults.gate.resolve();
  await writing;
  await site.flush(ap);
  assert.ok(stalled.written < 40 && stalled.appends === 1, JSON.stringify(stalled));
  assert.equal((await stored(site)).filter(({ type }) => type === "TelemetryReceived").length, 60);
});

test("while the store keeps an AP from being read, neither takes the other for dead", async () => {
  const faults = faultyStore();
  await using site = await startSite({ wrapStore: faults.wrapStore });
  const ap = await site.adopt(SERIAL, { autoPong: false });
  let pongs = 0;
  ap.socket.on("pong", () => pongs++);
  faults.hold();
  for (const log of ["one", "two"]) ap.notify("log", { log });
  ap.socket.ping();
  await until(() => pongs === 1);
  for (let log = 0; log < 40; log++) ap.notify("log", { log });
  for (let count = 0; count < 20; count++) await site.get("/settings");
  for (let count = 0; count < 5; count++) site.clock.advance(20 * SECOND);
  await until(() => pongs === 6);
  faults.gate.resolve();
  await site.flush(ap);
  assert.equal((await site.accessPoint()).online, true);
});

test("a flood of pings ends the connection", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  for (let count = 0; count < 101; count++) ap.socket.ping();
  await site.untilShown({ connectionReason: "The AP sent over 100 pings in 20 seconds" });
});

test("while the store fails, writes say so, APs stay, and their frames are stored after", async () => {
  const faults = faultyStore();
  await using site = await startSite({ wrapStore: faults.wrapStore });
  const ap = await site.adopt();
  faults.failure = new Refusal("unavailable", "The event log cannot be written: disk full");
  ap.notify("event", { data: "held" });
  await until(() => site.logs.some(({ message }) => /holding it/.test(message)));
  await assert.rejects(site.post("/zones", { name: "Lost" }), {
    status: 503,
    message: /disk full/,
  });
  const ready = await httpRequest(`${site.url}/readyz`);
  assert.deepEqual([ready.status, /disk full/.test(ready.body)], [503, true]);

  faults.failure = null;
  site.clock.advance(SECOND);
  await site.flush(ap);
  assert.equal((await site.events({ type: "EventReceived" })).length, 1);
  assert.equal((await site.get("/zones")).items.length, 1);
});

test("frames are kept for 3 days, or as set; the AP's own history for ever", async () => {
  await using site = await startSite(ON_SQLITE);
  await site.adopt();
  const history = await site.events({ stream: `ap-${SERIAL}` });
  const frames = async () => (await site.events({ stream })).length;
  site.clock.step(3 * DAY - SECOND);
  assert.equal(await frames(), 3);
  site.clock.step(SECOND);
  assert.equal(await frames(), 0);
  await site.patch("/settings", { messageRetentionDays: null });
  site.clock.step(5000 * DAY);
  await until(async () => await frames() === 3);
  assert.deepEqual(await site.events({ stream: `ap-${SERIAL}` }), history);
});

test.run();
