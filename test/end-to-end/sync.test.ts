import { startFleet } from "../support/cluster.ts";
import { DAY, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { ssidsOf } from "../support/scripted-ap.ts";
import { startSite } from "../support/site.ts";

const test = suite("configuration sync");

const AP = `/access-points/${SERIAL}`;
const WLAN = { ssid: "Lobby", encryption: "wpa2", psk: "first passphrase" };
const names = (push) => ssidsOf(push).map(({ name }) => name);

function withAp(title, body) {
  test(title, async () => {
    await using site = await startSite();
    const { id } = await site.post("/wlans", WLAN);
    const ap = await site.adopt();
    const edit = (changes) => site.patch(`/wlans/${id}`, changes);
    const pushes = async () => (await site.events({ type: "ConfigurationSent" })).length;
    const reconnect = (uuid, greeting) =>
      site.connect(ap.identity, { greeting: { uuid, ...greeting } });
    await body({ site, ap, edit, pushes, reconnect });
  });
}

withAp(
  "a change is pushed at once, and can be traced to who made it",
  async ({ site, ap, edit }) => {
    const first = ap.received[0];
    assert.equal(first.params.uuid, Math.floor(site.clock.now() / 1000));
    assert.equal((await edit({ ssid: "Atrium" })).ssid, "Atrium");
    assert.equal((await site.accessPoint()).configStatus, "pending");
    const push = await ap.applyNext();
    assert.deepEqual(names(push), ["Atrium"]);
    assert.deepEqual([push.params.uuid, push.params.config.uuid], [first.id + 1, first.id + 1]);
    await site.untilShown({ configStatus: "applied", configUuid: push.params.uuid });

    const [change] = await site.events({ type: "WlanChanged" });
    const sent = (await site.events({ type: "ConfigurationSent" })).at(-1);
    assert.deepEqual([sent.correlationId, sent.causationId], [change.correlationId, change.id]);
    assert.deepEqual((await site.get(`${AP}/expected-state`)).config, sent.data.config);
  },
);

withAp(
  "an offline AP catches up on return, in one push",
  async ({ site, ap, edit, pushes, reconnect }) => {
    ap.socket.terminate();
    await site.untilShown({ online: false, configStatus: "applied" });
    await edit({ ssid: "Second" });
    await edit({ ssid: "Third" });
    await site.untilShown({
      configStatus: "pending",
      configReason: "Waiting for the AP to connect",
    });
    assert.deepEqual(names(await (await reconnect(ap.uuid)).applyNext()), ["Third"]);
    assert.equal(await pushes(), 2);
  },
);

withAp(
  "a rejection shows its reason, is not resent, and the next change is tried",
  async (tools) => {
    const { site, ap, edit, pushes, reconnect } = tools;
    await edit({ ssid: "Refused" });
    const failed = await ap.nextPush();
    ap.answer(failed, { error: 2, text: "Failed", rejected: ["[E] no such band"] });
    const shown = await site.untilShown({ configStatus: "rejected" });
    assert.equal(shown.configReason, "The AP answered error 2: Failed");
    assert.deepEqual(shown.configDetails, ["[E] no such band"]);

    site.clock.advance(DAY);
    const back = await reconnect(ap.uuid);
    back.notify("state", { uuid: ap.uuid, state: {} });
    await site.flush(back);
    assert.deepEqual([(await site.accessPoint()).configStatus, await pushes()], ["rejected", 2]);

    // The AP would retry the failed file at each start, so even going back needs a higher uuid.
    await edit({ ssid: "Lobby" });
    const next = await back.applyNext();
    assert.deepEqual([names(next), next.id > failed.id], [["Lobby"], true]);
    await site.untilShown({ configStatus: "applied" });
  },
);

withAp("a rejection is tried again on request or on new firmware", async (tools) => {
  const { site, ap, edit, reconnect } = tools;
  await edit({ ssid: "Refused" });
  for (const retry of [() => site.post(`${AP}/resync`), () => {}]) {
    ap.answer(await ap.nextPush(), { error: 1, text: "invalid parameters" }, 0);
    await site.untilShown({ configStatus: "rejected" });
    await retry();
  }
  const upgraded = await reconnect(ap.uuid, { firmware: "OpenWrt / TIP-v5.0.0-abc" });
  assert.deepEqual(names(await upgraded.nextPush()), ["Refused"]);
});

withAp("error 1 with rejects is applied, with its warnings shown", async ({ site, ap, edit }) => {
  await edit({ ssid: "Warned" });
  ap.answer(await ap.nextPush(), { error: 1, text: "Rejects", rejected: ["[W] falling back"] });
  const shown = await site.untilShown({ configStatus: "applied" });
  assert.deepEqual([shown.configReason, shown.configDetails], ["Applied with warnings", [
    "[W] falling back",
  ]]);
});

withAp("when the reply is lost, the next uuid reported settles it", async (tools) => {
  const { site, ap, edit, pushes, reconnect } = tools;
  await edit({ ssid: "By state" });
  const { id } = await ap.nextPush();
  ap.notify("state", { uuid: ap.uuid, state: {} });
  await site.flush(ap);
  const { online, configStatus } = await site.accessPoint();
  assert.deepEqual([online, configStatus], [true, "pending"]);
  ap.notify("state", { uuid: id, state: {} });
  await site.untilShown({ configStatus: "applied" });

  await edit({ ssid: "By connect" });
  const back = await reconnect((await ap.nextPush()).id);
  await site.untilShown({ configStatus: "applied" });
  // A report collected before the push arrives after it.
  back.notify("state", { uuid: id, state: {} });
  await site.flush(back);
  assert.deepEqual([(await site.accessPoint()).configStatus, await pushes()], ["applied", 3]);
});

test("of two slow applies that overlap, only the end of the second counts", async () => {
  await using site = await startSite();
  using owner = new DisposableStack();
  const [ap] = await startFleet(owner, site, 1, { clock: site.clock });
  const shown = (expected) => site.untilShown(expected, ap.serial);
  await shown({ configStatus: "applied" });
  ap.applies.durationMs = 100 * SECOND;
  /** The AP answers a ping after it has read everything before it, and so does the controller. */
  const exchange = () => site.post(`/access-points/${ap.serial}/ping`);
  const rename = (name) => site.patch(`/access-points/${ap.serial}`, { name });
  const sent = () => shown({ configReason: "Waiting for the AP's answer" }).then(exchange);
  await rename("First").then(sent);
  await rename("Second");
  site.clock.advance(90 * SECOND);
  await sent();

  ap.applies.durationMs = 50 * SECOND;
  site.clock.advance(10 * SECOND);
  ap.reportHealth();
  ap.reportState([]);
  await exchange();
  const { configStatus, configUuid } = await shown({ online: true });
  assert.deepEqual([configStatus, ap.files.rememberedUuid], ["pending", configUuid]);
  assert.ok(ap.files.activeUuid < configUuid);

  site.clock.advance(50 * SECOND);
  await shown({ configStatus: "applied", configUuid });
  assert.equal(ap.files.activeUuid, configUuid);
});

withAp("a push that never arrived is sent again under a higher uuid", async (tools) => {
  const { ap, edit, reconnect } = tools;
  await edit({ ssid: "Lost" });
  const lost = await ap.nextPush();
  const again = await (await reconnect(ap.uuid)).nextPush();
  assert.deepEqual([names(again), again.id], [["Lost"], lost.id + 1]);
});

withAp("an unanswered push is repeated after 90 seconds", async ({ site, ap, edit, pushes }) => {
  await edit({ ssid: "Ignored" });
  await ap.nextPush();
  site.clock.advance(89 * SECOND);
  await site.flush(ap);
  assert.equal(await pushes(), 2);
  site.clock.advance(SECOND);
  assert.deepEqual(names(await ap.nextPush()), ["Ignored"]);
  await site.untilShown({ configReason: "Waiting for the AP's answer (sent 2 times)" });
});

withAp("an edit that changes no output pushes nothing", async ({ site, ap, edit }) => {
  const spare = await site.post("/profiles", { name: "Spare" });
  const edits = [
    () => edit({ name: "Only for operators" }),
    () => edit({ psk: WLAN.psk, bands: ["5G", "2G", "5G"] }),
    () => site.post("/wlans", { ssid: "Elsewhere", encryption: "open", profileIds: [spare.id] }),
    () => site.patch(`/zones/${spare.zoneId}`, { name: "Renamed", country: "US" }),
    () => site.patch("/settings", { defaultRadioStatus: { "5G": "disabled" } }),
  ];
  for (const change of edits) {
    await change();
    assert.equal((await site.accessPoint()).configStatus, "applied");
  }
  await edit({ psk: "second passphrase" });
  assert.equal(ssidsOf(await ap.nextPush())[0].encryption.key, "second passphrase");
});

withAp("of twenty quick edits one is in flight at a time, and the last wins", async (tools) => {
  const { site, ap, edit, pushes } = tools;
  await edit({ ssid: "Edit 1" });
  const first = await ap.nextPush();
  for (let number = 2; number <= 20; number++) await edit({ ssid: `Edit ${number}` });
  await site.flush(ap);
  assert.equal(await pushes(), 2);
  ap.answer(first);
  assert.deepEqual(names(await ap.applyNext()), ["Edit 20"]);
  await site.untilShown({ configStatus: "applied" });
  assert.equal(await pushes(), 3);

  const change = (await site.events({ type: "WlanChanged" })).at(-1);
  const sent = (await site.events({ type: "ConfigurationSent" })).at(-1);
  assert.equal(sent.correlationId, change.correlationId);
});

withAp("uuids outrank what the AP holds, whatever the clock says", async (tools) => {
  const { site, ap, edit, reconnect } = tools;
  site.clock.step(-60 * MINUTE);
  await edit({ ssid: "Clock set back" });
  const outranked = await ap.nextPush();
  assert.equal(outranked.id, ap.uuid + 1);
  ap.answer(outranked, { error: 0, text: "Already applied." }, outranked.id + 5000);
  assert.equal((await ap.applyNext()).id, outranked.id + 5001);
  await site.untilShown({ configStatus: "applied" });
  assert.equal((await (await reconnect(outranked.id + 9000)).nextPush()).id, outranked.id + 9001);
});

withAp("a factory-reset AP gets its configuration back", async ({ ap, reconnect }) => {
  const { params: { config } } = await (await reconnect(1)).nextPush();
  assert.deepEqual(config, { ...ap.received[0].params.config, uuid: ap.uuid + 1 });
});

withAp("an AP whose uuids are used up says so, until it is reset", async ({ site, reconnect }) => {
  await reconnect(2 ** 31 - 1);
  assert.match((await site.untilShown({ configStatus: "rejected" })).configReason, /factory-reset/);
  await (await reconnect(1)).applyNext();
  await site.untilShown({ configStatus: "applied" });
});

withAp("expected state can be read as it was", async ({ site, ap, edit }) => {
  const at = (time) => site.get(`${AP}/expected-state?at=${new Date(time).toISOString()}`);
  const [then, before] = [site.clock.now(), await site.get(`${AP}/expected-state`)];
  assert.deepEqual(Object.keys(before), [
    "config",
    "firmware",
    "endpoints",
    "intendedNode",
    "testVlanId",
    "unmetPrerequisites",
    "pings",
    "effective",
    "notes",
  ]);
  site.clock.step(MINUTE);
  await edit({ ssid: "Later" });
  await ap.nextPush();
  assert.deepEqual(await at(then), before);
  assert.deepEqual(await at(then + MINUTE), await site.get(`${AP}/expected-state`));
  await assert.rejects(at(then - 1), { status: 404 });
});

test.run();
