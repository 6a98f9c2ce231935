import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { MINUTE } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { THEIR_SECRETS } from "../support/owgw/device.ts";
import { register, startManaged } from "../support/owgw/site.ts";
import { fault, startOwgw } from "../support/owgw/stand-in.ts";
import { stateAt, station } from "../support/reports.ts";
import { firmwareString, namedImage, untilRollout } from "../support/upgrading.ts";

const test = suite("managing APs through a gateway");
const AP = `/access-points/${SERIAL}`;
const WLAN = { ssid: "Guests", encryption: "wpa2", psk: "our own passphrase" };
const ssidsIn = ({ interfaces }) => interfaces.flatMap(({ ssids = [] }) => ssids);

async function outcomeOf(site, command, body) {
  const { id } = await site.post(`${AP}/${command}`, body);
  return until(async () => {
    const { outcome, reason } = await site.get(`${AP}/commands/${id}`);
    return outcome !== "pending" && `${outcome}: ${reason}`;
  });
}

for (const dialect of ["published", "real"]) {
  test(`nothing is written until the diff was read and sync enabled (${dialect})`, async () => {
    await using managed = await startManaged({ dialect, synced: false });
    const { site, gateway, owgw, device } = managed;
    const { id } = await site.post("/wlans", WLAN);
    const early = await site.get(`${gateway.route}/diff`);
    const [{ diff, ...about }] = early.items;
    assert.deepEqual([about.approval, about.runningUuid, about.confirmed], [
      "pending",
      device.uuid,
      true,
    ]);
    const at = (path) => diff.find((one) => one.path === path);
    assert.equal(at("interfaces[WAN].ssids[Theirs]").before.encryption.key, "********");
    assert.equal(at("interfaces[WAN].ssids[Guests]").after.encryption.key, "********");

    await site.post(`${AP}/approve`);
    await site.patch(`/zones/${(await site.get("/zones")).items[0].id}`, {
      scanIntervalMinutes: 60,
    });
    const image = await namedImage(site, "v9.0.0");
    for (
      const [action, body] of [["reboot"], ["blink"], ["ping"], ["takeover"], ["firmware/upgrade", {
        firmwareId: image.id,
      }]]
    ) {
      await assert.rejects(site.post(`${AP}/${action}`, body), /Sync is off on gateway "TIP"/);
    }
    const rollout = await site.post("/rollouts", { firmwareId: image.id, serials: [SERIAL] });
    site.clock.advance(61 * MINUTE);
    await gateway.poll();
    assert.match((await site.accessPoint()).configReason, /Sync is off/);
    await site.post(`/rollouts/${rollout.id}/cancel`);
    const enable = (ifMatch) =>
      site.api.send("POST", `${gateway.route}/sync/enable`, undefined, { ifMatch });
    await assert.rejects(enable(), /diff first/);
    await assert.rejects(enable(early.etag), { status: 412 });
    await site.patch(gateway.route, { allowUpdates: false });
    await assert.rejects(gateway.enable(), /Updates are not allowed/);
    await site.patch(gateway.route, { allowUpdates: true });
    assert.deepEqual(owgw.writes(), []);

    await gateway.enable();
    const applied = await site.untilShown({ configStatus: "applied" });
    assert.deepEqual([applied.configUuid, ssidsIn(device.configuration)[0].encryption.key], [
      device.uuid,
      WLAN.psk,
    ]);
    await gateway.poll();
    assert.deepEqual((await site.get(`${gateway.route}/diff`)).items[0].diff, []);
    assert.equal(device.sent("configure").length, 1);
    const why = (await site.get(`${AP}/why`)).values.find(({ path }) =>
      path.endsWith("encryption.key")
    );
    assert.deepEqual([why.status, why.push !== null, why.answer !== null], ["applied", true, true]);

    await site.post(`${gateway.route}/sync/pause`);
    await site.patch(`/wlans/${id}`, { psk: "a later passphrase" });
    await gateway.poll();
    const later = (await site.get(`${gateway.route}/diff`)).items[0].diff;
    assert.deepEqual([later.map(({ path }) => path), device.sent("configure").length], [[
      "interfaces[WAN].ssids[Guests].encryption.key",
    ], 1]);
    const told = JSON.stringify([
      early,
      later,
      await site.events(),
      await site.get("/history"),
      site.logs,
    ]);
    const password = device.configuration.unit["system-password"];
    assert.ok([...THEIR_SECRETS, WLAN.psk, password].every((secret) => !told.includes(secret)));
  });

  test(`commands reach the AP, and say what became of them (${dialect})`, async () => {
    await using managed = await startManaged({ dialect });
    const { site, owgw, device } = managed;
    for (const command of ["reboot", "blink", "request-state"]) {
      assert.match(await outcomeOf(site, command), /^succeeded/);
    }
    assert.equal(await outcomeOf(site, "wifi-scan"), "succeeded: Networks heard: 4");
    const [{ override_dfs, bandwidth }] = device.sent("wifiscan");
    assert.deepEqual([override_dfs, bandwidth], [false, 20]);
    assert.equal((await site.post(`${AP}/ping`)).node, "localhost");

    device.answers.leds = () => ({ error: 2, text: "No LEDs" });
    assert.equal(await outcomeOf(site, "leds-off"), "failed: The AP answered error 2: No LEDs");
    device.answers.ping = device.answers.factory = () => null;
    await assert.rejects(site.post(`${AP}/ping`), /did not answer the gateway/);
    assert.match(await outcomeOf(site, "factory-reset", { keepController: true }), /^timed-out/);
    // Left there, it would reset the AP whenever that came back.
    assert.deepEqual([device.sent("factory")[0].keepRedirector, owgw.waiting.size], [true, 0]);

    const replies = [
      fault(400, 1145, "1145: Device is already busy."),
      null,
      fault(403, 7, "7: Denied."),
    ];
    owgw.intercept = ({ method }) => method === "POST" && replies.shift();
    assert.match(await outcomeOf(site, "reboot"), /^succeeded/);
    assert.match(await outcomeOf(site, "request-state"), /^failed: OWGW answered 403.*root role/);
    device.connected = false;
    assert.match(await outcomeOf(site, "reboot"), /^failed: .*not currently connected/);
  });

  test(`polled reports become the same events and figures, each once (${dialect})`, async () => {
    await using managed = await startManaged({ dialect, synced: false });
    const { site, gateway, owgw, device } = managed;
    const count = async (type) => (await site.events({ type })).length;
    for (const minute of [1, 2]) {
      device.report(stateAt(minute, [station(1, minute)]), minute === 2 ? 80 : undefined);
      await gateway.poll();
    }
    const reads = owgw.count(/statistics/);
    await gateway.poll();
    assert.equal(owgw.count(/statistics/), reads);
    device.rxBytes++;
    await gateway.poll();
    assert.deepEqual([await count("StateReceived"), await count("HealthcheckReceived")], [2, 1]);
    const [client] = (await site.get("/clients")).items;
    assert.deepEqual([client.serial, client.ssid], [SERIAL, "Guests"]);
    assert.equal((await site.get(`${AP}/kpis/latest`)).total.clientCount, 1);

    assert.equal((await site.patch(gateway.route, { telemetry: false })).telemetrySource, "off");
    device.report(stateAt(3));
    await gateway.poll();
    assert.deepEqual([await count("StateReceived"), (await site.accessPoint()).online], [2, true]);
  });
}

test("a configuration that the gateway or the AP refuses is rejected, and a lost one is sent again", async () => {
  await using managed = await startManaged();
  const { site, gateway, owgw, device } = managed;
  owgw.intercept = ({ method }) =>
    method === "POST" && fault(400, 1008, `1008: Bad key ${WLAN.psk}`);
  const { id } = await site.post("/wlans", WLAN);
  await site.untilShown({
    configStatus: "rejected",
    configReason: "OWGW answered 400: 1008: Bad key ********",
  });

  owgw.intercept = () => {};
  device.answers.configure = () => ({ error: 2, text: "Failed", rejected: ["No such band"] });
  await site.patch(`/wlans/${id}`, { hidden: true });
  const rejected = await site.untilShown({ configReason: "The AP answered error 2: Failed" });
  assert.deepEqual(rejected.configDetails, ["No such band"]);

  device.answers.configure = () => null;
  await site.patch(`/wlans/${id}`, { ssid: "Third" });
  await until(() => owgw.count(/^DELETE/) === 1);
  device.answers = {};
  site.clock.advance(2 * MINUTE);
  await gateway.untilAp({ configStatus: "applied" });
  assert.deepEqual([ssidsIn(device.configuration)[0].name, owgw.waiting.size], ["Third", 0]);
});

test("the gateway's own uuid is no drift, even before its answer; another's configuration is", async () => {
  await using managed = await startManaged();
  const { site, gateway, device } = managed;
  device.answers.configure = async ({ config }) => {
    device.uuid = config.uuid = 2_000_000_000;
    await gateway.poll();
    return { error: 0, text: "Success" };
  };
  await site.post("/wlans", WLAN);
  await site.untilShown({ configStatus: "applied", configUuid: 2_000_000_000 });
  assert.deepEqual(await site.events({ type: "ConfigurationOutranked" }), []);

  device.answers.configure = ({ config }) => (config.uuid = 2_000_000_002, { error: 0 });
  Object.assign(device, { uuid: 2_000_000_001, configuration: { uuid: 2_000_000_001 } });
  await gateway.untilAp({ configStatus: "applied", configUuid: 2_000_000_002 });
  assert.deepEqual([ssidsIn(device.configuration)[0].name, device.sent("configure").length], [
    "Guests",
    3,
  ]);
});

test("a rollout upgrades an AP through its gateway, from this controller's library", async () => {
  await using managed = await startManaged();
  const { site, gateway, device } = managed;
  const image = await namedImage(site, "v9.0.0");
  device.answers.script = () => ({
    error: 0,
    result: "host=owgw.example.com\nport=15002\ntls=yes",
  });
  const { id } = await site.post("/rollouts", { firmwareId: image.id, serials: [SERIAL] });
  const { uri, keepRedirector } = await until(() => device.sent("upgrade")[0]);
  assert.ok(uri.startsWith(`http://${site.gateway.address}/firmware/`) && keepRedirector);
  assert.equal(Number((await httpRequest(uri)).headers["content-length"]), image.content.length);
  await until(async () => (await site.accessPoint()).upgrade.status === "flashing");
  // It is away and back between two polls.
  device.reconnect("upgrade", { firmware: firmwareString("v9.0.0") });
  await gateway.untilAp({ firmwareVersion: "v9.0.0" });
  await untilRollout(site, id, { succeeded: 1 });
});

test("what is for WSS only says so", async () => {
  await using managed = await startManaged();
  const { site, gateway } = managed;
  for (
    const [action, body] of [["reconnect"], ["release"], ["certificates/renew"], ["move", {
      node: "b",
    }]]
  ) {
    await assert.rejects(site.post(`${AP}/${action}`, body), /directly managed APs \(WSS\) only/);
  }
  const { status, reason } = await site.get(`${AP}/agent`);
  assert.deepEqual([status, /\(WSS\) only/.test(reason)], ["off", true]);
  await site.post("/wlans", { ...WLAN, greGateway: "192.0.2.1", vlan: 10 });
  assert.match(
    (await site.patch(AP, { greEndpoint: "192.0.2.2" })).configNotes.join(),
    /GRE endpoint .* \(WSS\) only/,
  );
  assert.doesNotMatch(
    JSON.stringify(await site.get(`${AP}/expected-state`)),
    /"peer-address":"192.0.2.2"/,
  );
  assert.equal((await site.get("/nodes")).items[0].accessPoints, 0);
  const { checks } = await site.get(`/doctor?serial=${SERIAL}`);
  const finding = (name) => checks.find(({ check }) => check === name)?.finding;
  assert.deepEqual([finding("gateway"), finding("certificate")], [
    'It is managed through gateway "TIP"',
    undefined,
  ]);

  await site.post(`${AP}/certificates/revoke`, {});
  await site.untilShown({ online: false });
  await gateway.poll();
  assert.equal((await site.accessPoint()).online, false);
});

test("an AP is imported unasked only if it is new, and belongs to one gateway at a time", async () => {
  await using managed = await startManaged({ synced: false });
  const { site, gateway, owgw } = managed;
  const DIRECT = "903cb3bb0002";
  const direct = await site.adopt(DIRECT);
  owgw.add(DIRECT);
  await site.delete(AP);
  await gateway.poll();
  const reasons = async ({ route }) =>
    (await site.get(`${route}/devices`)).items.map(({ reason }) => reason);
  assert.deepEqual(await reasons(gateway), ["It was deleted here", "It is managed directly"]);
  const ask = async ({ route }, serial) =>
    (await site.post(`${route}/import`, { serials: [serial] })).items[0];
  assert.deepEqual([(await ask(gateway, DIRECT)).reason, direct.closed], [
    "It is connected by another way",
    null,
  ]);
  await assert.rejects(ask(gateway, "903cb3bb0009"), /does not list it/);
  assert.equal((await ask(gateway, SERIAL)).imported, true);
  await gateway.untilAp({ online: true, approval: "pending" });

  await using second = await startOwgw();
  second.add(SERIAL);
  const other = await register(site, second, { name: "Second" });
  assert.deepEqual(await reasons(other), ['It is managed through gateway "TIP"']);
  await site.delete(gateway.route);
  await other.untilAp({ online: true, gatewayId: other.id });
  await site.delete(other.route);
  await site.untilShown({ online: false, connectionReason: "Its gateway was deleted" });
});

test("an AP that connects directly has left its gateway, whatever that goes on saying", async () => {
  await using managed = await startManaged();
  const { site, gateway, device } = managed;
  device.answers.script = () => ({ error: 1, result: "The AP cannot reach localhost" });
  await site.post(`${AP}/takeover`);
  const failure = () => until(async () => (await site.accessPoint()).takeover.reason);
  assert.match(await failure(), /cannot reach localhost/);

  device.answers = {};
  await site.post(`${AP}/takeover`);
  await assert.rejects(site.post(`${AP}/takeover`), /on its way since/);
  await until(() => device.sent("script").length === 2);
  await until(async () => (await site.accessPoint()).takeover.reason || site.clock.advance(MINUTE));
  assert.match(await failure(), /did not connect within 3 minutes/);

  const direct = await site.connect(await site.enrol(), { greeting: { uuid: device.uuid } });
  await gateway.poll();
  const { gatewayId, takeover, online, configStatus } = await site.accessPoint();
  assert.deepEqual([gatewayId, takeover.status, online, configStatus, direct.closed], [
    null,
    "arrived",
    true,
    "applied",
    null,
  ]);
  await site.post("/wlans", WLAN);
  assert.ok((await direct.applyNext()).params.uuid > device.uuid);
  assert.equal(device.sent("configure").length, 1);
  await assert.rejects(site.post(`${AP}/takeover`), /on no gateway/);
});

test.run();
