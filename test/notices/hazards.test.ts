import { AGENT_VERSION } from "../../src/adapters/ap-tool/agent-program.ts";
import { AP, patchZone } from "../support/agent.ts";
import { MINUTE } from "../support/fake-clock.ts";
import { assert, suite, until } from "../support/harness.ts";
import { noticesIn, untilOpen } from "../support/notices.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";

const test = suite("notices of a configuration that costs clients their service");

const GUESTS = { ssid: "Guests", encryption: "open", vlan: 20 };
const FLATS = {
  ssid: "Flats",
  encryption: "wpa2",
  psk: "the-main-key",
  psks: [{ name: "12", psk: "key-of-flat-12", vlan: 20 }],
};

async function reportRepairs(site, ap, repairs) {
  ap.notify("airledger.agent", { version: AGENT_VERSION, repairs });
  await site.flush(ap);
}

const preview = (site, change) => site.post("/change-sets?dryRun=true", { changes: [change] });

test("a shared VLAN is a notice for as long as no agent restores it", async () => {
  await using site = await startSite();
  await site.post("/wlans", GUESTS);
  await site.post("/wlans", FLATS);
  const ap = await site.adopt();
  site.clock.advance(4 * MINUTE);
  await site.flush(ap);
  assert.deepEqual(await noticesIn(site), []);
  const atRisk = [{ kind: "vlan-at-risk", severity: "warning", reason: /VLAN 20.*"Flats"/ }];
  await untilOpen(site, atRisk, MINUTE / 4);
  assertHas(await site.accessPoint(), { configStatus: "applied", health: "warning" });

  await reportRepairs(site, ap, ["vlans", "fragments", "a-later-one"]);
  await untilOpen(site, []);
  // The agent of an earlier release names no repairs.
  await reportRepairs(site, ap, undefined);
  await untilOpen(site, atRisk);
  assert.match((await site.accessPoint()).configNotes.join(), /VLAN 20/);
});

test("a preview warns of it, whether the key comes or the agent goes", async () => {
  await using site = await startSite();
  await site.post("/wlans", GUESTS);
  const ap = await site.adopt();
  const noAgent = { action: "update", kind: "profile", id: "Default", fields: { agent: false } };
  const flats = { action: "create", kind: "wlan", fields: FLATS };
  const notesOf = async (change) =>
    (await preview(site, change)).accessPoints.items.map(({ push, notes }) => ({ push, notes }));
  assert.deepEqual(await notesOf(noAgent), []);
  // The profile asks for the agent, but this node installs none.
  assertHas(await notesOf(flats), [{ push: true, notes: [/^Without the agent.*VLAN 20/] }]);
  await reportRepairs(site, ap, ["vlans"]);
  assert.deepEqual(await notesOf(flats), [{ push: true, notes: [] }]);
  await site.post("/wlans", FLATS);
  assertHas(await notesOf(noAgent), [{ push: false, notes: [/^Without the agent.*VLAN 20/] }]);
});

test("a tunnel that drops large packets is a notice until a configuration that fits is applied", async () => {
  await using site = await startSite();
  await site.post("/wlans", { ssid: "Rooms", encryption: "open", greGateway: "2001:db8::7" });
  const ap = await site.adopt();
  const dropping = [{ kind: "gre-mtu", reason: /over 1442 bytes/ }];
  await untilOpen(site, dropping, MINUTE / 4);
  const smaller = { action: "update", kind: "zone", id: "Default", fields: { greMtu: 1442 } };
  assert.deepEqual((await preview(site, smaller)).accessPoints.items[0].diff, [
    { path: "interfaces[GRE6].tunnel.mtu", before: 1500, after: 1442 },
    { path: "config-raw[set network.greip6.mtu]", before: "1500", after: "1442" },
  ]);
  await patchZone(site, { uplinkMtu: 1550 });
  await ap.applyNext();
  dropping[0].reason = /over 1492 bytes/;
  await until(async () => dropping[0].reason.test((await noticesIn(site))[0]?.reason));

  await patchZone(site, { uplinkMtu: 1600 });
  await site.untilShown({ configReason: "Waiting for the AP's answer" });
  assertHas(await noticesIn(site), dropping);
  await ap.applyNext();
  await untilOpen(site, []);
  assert.equal((await site.get(`${AP}/expected-state`)).effective.uplinkMtu.value, 1600);
});

test.run();
