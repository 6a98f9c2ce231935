import { readdirSync, readFileSync } from "node:fs";
import { eventShapes } from "../../src/domain/catalogue.ts";
import { configSchemas, fieldCaptures, inflated, tracedFrames } from "../support/devices.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { EC, opensslAp, RSA } from "../support/openssl.ts";
import { ALL_RADIOS, SERIAL } from "../support/operator.ts";
import { spawnController } from "../support/processes.ts";
import { compressed, ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";
import { unpackFrame } from "../../src/app/events/frame-packing.ts";

const test = suite("the main job");

const PSK = "correct horse battery";
const WLAN = { ssid: "Lobby", encryption: "wpa2-wpa3", psk: PSK, bands: ["2G", "5G", "6G"] };

function withoutPassword(frame) {
  if (frame.method !== "deviceupdate") return frame;
  return { ...frame, params: { ...frame.params, currentPassword: "********" } };
}

test.needing("openssl", "curl", "devices")(
  "an AP enrols, is configured, and everything real APs send is read back as events",
  async () => {
    using data = scratch();
    using folder = scratch();
    await using site = await spawnController(data.path);
    await site.patch("/settings", { defaultRadioStatus: ALL_RADIOS });
    await site.post("/wlans", WLAN);

    const shell = opensslAp(folder, site.gateway);
    await shell.newRequest(RSA, "/CN=90:3c:b3:bb:00:01");
    const enrolled = await shell.post("simpleenroll", ["-u", `${SERIAL}:${await site.token()}`]);
    assert.equal(enrolled.status, 200);

    const traces = tracedFrames();
    const hello = traces[0][0];
    const ap = await site.dial(shell.identity());
    ap.send(hello);
    await site.untilShown({ online: true, approval: "pending", model: "CIG WF196" });
    await site.post(`/access-points/${SERIAL}/approve`);
    const push = await ap.nextPush();
    configSchemas()(push.params.config);
    assert.deepEqual(ssidsOf(push), [{
      name: "Lobby",
      "wifi-bands": ["2G", "5G", "6G"],
      "bss-mode": "ap",
      encryption: { proto: "sae-mixed", ieee80211w: "optional", key: PSK },
      rrm: { "neighbor-reporting": true },
    }]);
    ap.answer(push);
    await site.untilShown({ configStatus: "applied", node: "localhost" });

    const states = fieldCaptures("state-").map((state) => ({
      serial: SERIAL,
      uuid: push.id,
      state,
    }));
    const frames = [
      ...states.flatMap((params) => [params, compressed(params)])
        .map((params) => ({ jsonrpc: "2.0", method: "state", params })),
      ...fieldCaptures("healthcheck-")
        .map((frame) => ({ ...frame, params: { ...frame.params, serial: SERIAL } })),
      ...traces.flat(),
    ];
    assert.ok(states.length >= 6 && traces.length === 4 && frames.length > 250);
    for (const frame of frames) ap.send(frame);

    const stream = `messages-${SERIAL}`;
    await until(async () =>
      (await site.get(`/events?stream=${stream}&limit=1`)).items[0].revision === frames.length + 1
    );
    const events = (await site.events({ stream })).slice(2);
    assert.deepEqual(
      events.map(({ data }) => data.frame),
      frames.map(inflated).map(withoutPassword),
    );
    assert.deepEqual(events.filter(({ type }) => /^Un/.test(type)), []);
    assert.equal(ap.closed, null);
    assert.deepEqual(new Set(ap.received.map(({ method }) => method)), new Set(["configure"]));
  },
);

test.needing("openssl", "curl")("no secret is kept, logged or served in clear", async () => {
  using data = scratch();
  using folder = scratch();
  await using site = await startSite({ dataDir: data.path });
  const shell = opensslAp(folder, site.gateway);
  await shell.newRequest(EC, "/CN=x");
  const enrolmentToken = await site.token();
  await shell.post("simpleenroll", ["-u", `${SERIAL}:${enrolmentToken}`]);
  await site.patch("/settings", { defaultRadioStatus: ALL_RADIOS, autoApprove: true });
  const wlan = await site.post("/wlans", { ...WLAN, psk: "an earlier passphrase" });
  await site.patch(`/wlans/${wlan.id}`, { psk: PSK });

  const ap = await site.connect(shell.identity(), { greeting: { password: "greeting-password" } });
  const push = await ap.nextPush();
  const rootPassword = push.params.config.unit["system-password"];
  ap.notify("deviceupdate", { currentPassword: rootPassword });
  ap.send({ method: "deviceupdate", params: compressed({ currentPassword: "packed-password" }) });
  ap.notify("log", { log: `bad key 'an earlier passphrase', root ${rootPassword}` });
  ap.notify("agent", { nested: [{ radius: { secret: "radius-secret" } }] });
  ap.socket.send('{"method":"x","params":{"\\u0070assword":"escaped-password"}}');
  ap.socket.send('{"method":"deviceupdate","params":{"currentPassword":"cut-off-password');
  ap.send({ radius: "auth", data: "radius-packet" });
  ap.answer(push, { error: 2, text: "Failed", rejected: [`[E] cannot use ${PSK}`] });
  const shown = await site.untilShown({ configStatus: "rejected" });
  assert.deepEqual(shown.configDetails, ["[E] cannot use ********"]);

  const login = site.controller.firstLogin;
  const session = await site.post("/sessions", login);
  const apiToken = await site.post("/tokens", { name: "script" });
  await site.request("POST", "/sessions", { body: { username: "typed-as-name", password: "x" } });
  await site.untilRefused(/No such account/);

  const { store, sealer, ledger } = site.controller.services;
  const keys = await Promise.all(
    [...ledger.models.pki.authorities.values(), ...ledger.models.pki.servers.values()]
      .map(async ({ privateKey }) => (await sealer.unseal(privateKey)).split("\n")[2]),
  );
  const secrets = [
    ...[
      PSK,
      "an earlier passphrase",
      rootPassword,
      enrolmentToken,
      login.password,
      "typed-as-name",
    ],
    ...["greeting", "packed", "escaped", "cut-off"].map((kind) => `${kind}-password`),
    ...["radius-secret", "radius-packet", session.token, apiToken.token, "PRIVATE KEY", ...keys],
  ];
  const stored = await store.readAll({ limit: 1000 });
  for (const { type, data } of stored) assert.deepEqual(eventShapes[type].parse(data), data);
  const served = JSON.stringify([
    await site.events(),
    await site.get("/wlans"),
    await site.get("/accounts"),
    await site.get("/tokens"),
    await site.get(`/access-points/${SERIAL}/expected-state`),
  ]);
  const files = () =>
    readdirSync(data.path).map((name) => readFileSync(data.file(name), "latin1")).join();
  const places = {
    served,
    running: files() + JSON.stringify(stored.map(({ data }) => data)),
    // Compression would hide a secret from a plain search of the files.
    unpacked: stored.map(({ attachment }) => attachment && unpackFrame(attachment)).join(),
    stopped: await site.controller.stop().then(files),
    logs: JSON.stringify(site.logs),
  };
  assert.ok(places.running.includes("Lobby") && places.unpacked.includes("bad key"));
  assert.ok(!served.includes("$sealed"));
  for (const [place, text] of Object.entries(places)) {
    assert.deepEqual(secrets.filter((secret) => text.includes(secret)), [], place);
  }
});

test.run();
