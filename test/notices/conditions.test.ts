import { readdirSync, rmSync } from "node:fs";
import { stabilityAfter, STEADY } from "../../src/projections/models/stability.ts";
import { fieldCaptures } from "../support/devices.ts";
import { FakeClock, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { hangUp, noticesIn, reconnect, untilOpen } from "../support/notices.ts";
import { SERIAL } from "../support/operator.ts";
import { macOf, radio, report, stateAt, station } from "../support/reports.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const test = suite("notices");

const AP = `/access-points/${SERIAL}`;
const opened = async (site) =>
  (await site.events({ type: "NoticeOpened" })).map(({ data }) => data.kind);

async function thrice(site, ap, state) {
  for (let count = 0; count < 3; count++) await report(site, ap, state);
}

test("an absent AP opens one after the grace time; it can be acknowledged, and clears itself", async () => {
  await using site = await startSite();
  let ap = await site.adopt();
  await hangUp(site, ap);
  site.clock.advance(5 * MINUTE - SECOND);
  ap = await reconnect(site, ap);
  await hangUp(site, ap);
  const lost = site.clock.now();
  const [{ id, openedAt }] = await untilOpen(site, [
    { kind: "ap-offline", severity: "critical", serial: SERIAL, reason: /connection was lost/ },
  ], 20 * SECOND);
  assert.ok(Date.parse(openedAt) >= lost + 5 * MINUTE);

  await site.post(`/notices/${id}/acknowledge`, { note: "Electrician called" });
  site.clock.advance(60 * MINUTE);
  assertHas(await noticesIn(site), [{ acknowledged: { note: "Electrician called" } }]);
  assert.deepEqual(await noticesIn(site, { acknowledged: false }), []);
  await reconnect(site, ap);
  await untilOpen(site, []);
  assertHas(await noticesIn(site, { status: "cleared" }), [{ id, clearReason: /connected again/ }]);
  assert.deepEqual(await opened(site), ["ap-offline"]);
  await assert.rejects(site.post(`/notices/${id}/acknowledge`), /no open notice/);
});

test("a rejected configuration opens one, until another is applied or the AP is deleted", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const reject = async (name) => {
    await site.patch(AP, { name });
    ap.answer(await ap.nextPush(), { error: 2, text: "No such channel" });
    await untilOpen(site, [{ kind: "config-rejected", reason: /No such channel/ }]);
  };
  await reject("a");
  await site.patch(AP, { name: "b" });
  await ap.applyNext();
  await untilOpen(site, []);
  await reject("c");
  await site.delete(AP);
  await untilOpen(site, []);
});

test("a radio that is missing or has channel 0 opens one at sanity 100; a disabled one does not", async () => {
  await using site = await startSite();
  await site.post("/wlans", { ssid: "Guests", encryption: "owe", bands: ["2G", "5G", "6G"] });
  const ap = await site.adopt();
  ap.notify("healthcheck", { uuid: ap.uuid, sanity: 100, data: {} });
  const broken = stateAt(1, [], { radios: [radio("2G", 1), radio("5G", 1, { channel: 0 })] });
  for (const state of [broken, broken, stateAt(1), broken, broken]) await report(site, ap, state);
  assert.deepEqual(await opened(site), []);
  await report(site, ap, broken);
  assertHas(await noticesIn(site), [
    { kind: "radio-missing", radio: "5G", reason: /has no channel/ },
    { kind: "radio-missing", radio: "6G", reason: /is not in the AP's reports/ },
  ]);

  await site.patch(AP, { radios: { "6G": { enabled: false } } });
  await ap.applyNext();
  await thrice(site, ap, stateAt(2, [], { radios: [radio("2G", 2), radio("5G", 2)] }));
  assert.deepEqual([await noticesIn(site), (await opened(site)).length], [[], 2]);
});

test.needing("devices")("low sanity names the checks that failed", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const score = async (name) => {
    const [{ params: { sanity, data } }] = fieldCaptures(`healthcheck-sanity-${name}`);
    for (let count = 0; count < 3; count++) {
      ap.notify("healthcheck", { uuid: ap.uuid, sanity, data });
    }
    await site.flush(ap);
    return noticesIn(site);
  };
  assertHas(await score(34), [
    {
      kind: "low-sanity",
      severity: "critical",
      reason: /34 of 100. Failing: interfaces.down1v0.dns/,
    },
  ]);
  assert.deepEqual(await score(100), []);
});

test("low sanity names each failed radio with its SSIDs", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const data = {
    interfaces: { up0v0: { dns: false } },
    radios: {
      radio0: { phy: 0, failed_ssids: { Guests: "missing", Staff: "missing" } },
      radio1: { prefix: "phy5g-", failed_ssids: { Guests: "no_channel" } },
    },
  };
  for (const _ of [1, 2, 3]) ap.notify("healthcheck", { uuid: ap.uuid, sanity: 25, data });
  await untilOpen(site, [{
    reason: "The AP scores its own health 25 of 100. Failing: " +
      'radio0 ("Guests" is missing, "Staff" is missing), radio1 ("Guests" has no channel), ' +
      "interfaces.up0v0.dns. Where the APs' network has no public DNS, turn the zone's dnsCheck off",
  }]);
});

test("a figure near its threshold opens one notice, which escalates and clears well below it", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  const crowd = async (length, fields) => {
    await thrice(site, ap, stateAt(1, Array.from({ length }, (_, n) => station(n, 1, fields))));
    return noticesIn(site);
  };
  assert.deepEqual(await crowd(49), []);
  const [{ id }] = await crowd(50);
  await site.post(`/notices/${id}/acknowledge`);
  for (const count of [49, 51, 45, 60]) {
    assertHas(await crowd(count), [{ id, severity: "warning", reason: /client count is 50/ }]);
  }
  assertHas(await crowd(61), [{ id, severity: "critical", acknowledged: null }]);
  assert.deepEqual([await crowd(44), await opened(site)], [[], ["client-count"]]);

  const far = { rssi: -85, tx_rate: { bitrate: 17_200, he: true, mcs: 1 } };
  assert.deepEqual(await crowd(2, far), []);
  assertHas(await crowd(3, far), [{ kind: "low-mcs", severity: "critical" }, { kind: "low-snr" }]);
  await site.patch("/settings", { noticeThresholds: { snr: null } });
  await untilOpen(site, [{ kind: "low-mcs" }]);
  assertHas(await crowd(3, far), [{ kind: "low-mcs" }]);
  await assert.rejects(
    site.patch("/settings", { noticeThresholds: { clientCount: 0 } }),
    /or null for off/,
  );
});

test("a full channel and a flood of traffic open one each", async () => {
  await using site = await startSite();
  const ap = await site.adopt();
  for (const minute of [1, 2, 3, 4]) {
    const radios = [radio("5G", minute, { survey: { busy: minute * MINUTE * 0.95 } })];
    await report(
      site,
      ap,
      stateAt(minute, [station(1, minute, { tx_bytes: minute * 9e9 })], { radios }),
    );
  }
  assertHas(await noticesIn(site), [
    { kind: "channel-utilization", severity: "critical", reason: /is 95; the threshold is 85/ },
    { kind: "high-throughput", severity: "warning", reason: /is 1200;/ },
  ]);
});

test("a crash opens one, and so does a loop of reboots; those that were asked for do not", async () => {
  await using site = await startSite();
  let ap = await site.adopt();
  const restart = async (...reasons) => {
    for (const reason of reasons) {
      await hangUp(site, ap);
      ap = await reconnect(site, ap, reason);
    }
  };
  await restart("reboot", "reboot", "upgrade", "reboot", "reboot", "crashlog");
  await untilOpen(site, [{ kind: "crash" }]);
  await restart("socket", "socket", "socket", "coldboot", "coldboot");
  await until(async () => (await opened(site)).length === 3);
  assert.deepEqual(await opened(site), ["crash", "link-flapping", "reboot-loop"]);
  await untilOpen(site, [{ kind: "crash" }, { kind: "reboot-loop", severity: "critical" }]);
  site.clock.advance(15 * MINUTE);
  await untilOpen(site, [{ kind: "crash" }]);
  await site.flush(ap);
  site.clock.advance(45 * MINUTE);
  await untilOpen(site, []);
});

test("a move to another node is no reboot, though a stock AP then says coldboot", () => {
  const metadata = { time: "2026-01-01T00:00:00Z", actor: { kind: "access-point" } };
  const after = (...types) =>
    [...types, "AccessPointDisconnected", "AccessPointConnected"].reduce(
      (before, type) =>
        stabilityAfter(before, { type, metadata, data: { cause: "coldboot", step: "gateway" } }),
      STEADY,
    );
  assert.deepEqual(after("MoveStarted"), STEADY);
  assert.deepEqual(after("AccessPointDisconnected", "AdoptionStepStarted"), STEADY);
  assertHas(after("MoveStarted", "MoveFailed"), { drops: { length: 1 }, boots: { length: 1 } });
});

test("a link that flaps 50 times leaves one client session, one notice and a bounded record", async () => {
  await using site = await startSite();
  let ap = await site.adopt();
  const { models } = site.controller.services.ledger;
  const sizes = [];
  for (let minute = 1; minute <= 50; minute++) {
    await report(site, ap, stateAt(minute, [station(1, minute)]));
    await hangUp(site, ap);
    site.clock.advance(MINUTE);
    ap = await reconnect(site, ap);
    sizes.push(JSON.stringify(models.stability.get(SERIAL)).length + "/" + site.clock.timers.size);
  }
  assert.deepEqual(await opened(site), ["link-flapping"]);
  assertHas(await site.get(`/clients/${macOf(1)}`), {
    sessions: [{ bytesToClient: 3_000_000 }],
    roams: [],
  });
  const [early, late] = [sizes[9], sizes[49]].map((size) => size.split("/").map(Number));
  assert.ok(late[0] === early[0] && late[1] <= early[1] + 3, `${sizes}`);

  await hangUp(site, ap);
  site.clock.advance(5 * MINUTE);
  await untilOpen(site, [{ kind: "link-flapping" }, { kind: "ap-offline" }]);
});

test("connection, configuration and health are separate, with reasons, and survive a replay", async () => {
  using data = scratch();
  const settings = { dataDir: data.path, clock: new FakeClock() };
  let before;
  {
    await using site = await startSite(settings);
    const ap = await site.adopt();
    assertHas(await site.accessPoint(), { health: "ok", healthReason: "No open notice" });
    await thrice(site, ap, stateAt(1, [1, 2, 3].map((n) => station(n, 1, { rssi: -85 }))));
    await hangUp(site, ap);
    before = [await site.accessPoint(), await noticesIn(site)];
    assertHas(before[0], {
      online: false,
      connectionReason: /connection was lost/,
      configStatus: "applied",
      configReason: /./,
      health: "warning",
      healthReason: /mean SNR \(dB\) is 10/,
    });
  }
  for (const name of readdirSync(data.path)) if (/^read-models/.test(name)) rmSync(data.file(name));
  await using site = await startSite(settings);
  assert.deepEqual([await site.accessPoint(), await noticesIn(site)], before);
});

test.run();
