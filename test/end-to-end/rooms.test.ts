import { assert, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { startSite } from "../support/site.ts";

const test = suite("rooms and the test VLAN");

async function monitoredRoom(site) {
  const [zone] = (await site.get("/zones")).items;
  const pings = { clientExperiencePings: true, underlayPings: true };
  await site.patch(`/zones/${zone.id}`, { ...pings, pingTargets: "example.com, 192.0.2.53" });
  const room = await site.post("/rooms", { name: "101" });
  const account = await site
    .post("/room-accounts", { name: "Guest", roomIds: [room.id], vlan: 1101, gre: true });
  const wlan = await site.post("/wlans", {
    ssid: "a",
    encryption: "open",
    greGateway: "192.0.2.1",
  });
  await site.post("/access-points", { mac: SERIAL, roomId: room.id });
  await site.post(`/access-points/${SERIAL}/approve`);
  return { zone, room, account, wlan };
}

const expected = (site) => site.get(`/access-points/${SERIAL}/expected-state`);

test("it is set when all six prerequisites hold, and otherwise the API names the one", async () => {
  await using site = await startSite();
  const { zone, room, account, wlan } = await monitoredRoom(site);
  const breaks = [
    [`/zones/${zone.id}`, "clientExperiencePings", false, true, "zone", /pings off/],
    [`/zones/${zone.id}`, "pingTargets", [], ["example.com"], "zone", /no ping targets/],
    [`/access-points/${SERIAL}`, "roomId", null, room.id, "room", /in no room/],
    [`/room-accounts/${account.id}`, "roomIds", [], [room.id], "account", /"101" has no account/],
    [`/room-accounts/${account.id}`, "vlan", null, 1101, "vlan", /with a VLAN/],
    [`/room-accounts/${account.id}`, "gre", false, true, "vlan", /inside GRE/],
    [`/wlans/${wlan.id}`, "greGateway", null, "192.0.2.1", "gre", /GRE gateway/],
  ];
  for (const [route, field, broken, whole, prerequisite, reason] of breaks) {
    await site.patch(route, { [field]: broken });
    const { testVlanId, unmetPrerequisites: [first, ...rest] } = await expected(site);
    assert.deepEqual([testVlanId, first.prerequisite, rest], [null, prerequisite, []]);
    assert.match(first.reason, reason);
    await site.patch(route, { [field]: whole });
    assert.equal((await expected(site)).testVlanId, 1101);
  }
  await assert.rejects(site.patch(`/wlans/${wlan.id}`, { vlan: "10" }), /with no quotes/);
  await site.post("/wlans", { ssid: "b", encryption: "open", vlan: 1101 });
  assert.match((await expected(site)).unmetPrerequisites[0].reason, /"b" has it on the WAN port/);
});

test("24 APs in a room have it; the 25th ends it, and underlay pings go on", async () => {
  await using site = await startSite();
  const { room } = await monitoredRoom(site);
  const add = (n) => ({
    action: "create",
    kind: "access-point",
    fields: { mac: `0a00000000${10 + n}`, roomId: "101" },
  });
  await site.post("/change-sets", { changes: Array.from({ length: 23 }, (_, n) => add(n)) });
  assert.equal((await site.get(`/rooms/${room.id}`)).accessPointCount, 24);
  const before = await expected(site);
  assert.deepEqual([before.testVlanId, before.pings], [
    1101,
    { clientExperience: true, underlay: true, targets: ["example.com", "192.0.2.53"] },
  ]);

  const { accessPoints: { items: [affected] } } = await site.post("/change-sets", {
    changes: [add(23)],
  });
  assert.deepEqual([affected.serial, affected.push, affected.diff[0]], [
    SERIAL,
    false,
    { path: "testVlanId", before: 1101, after: null },
  ]);
  const { testVlanId, pings, unmetPrerequisites } = await expected(site);
  assert.deepEqual([testVlanId, pings], [null, {
    clientExperience: false,
    underlay: true,
    targets: [],
  }]);
  assert.deepEqual(unmetPrerequisites.map(({ prerequisite }) => prerequisite), ["room-size"]);
});

test("a room in use stays, and a malformed ping target is refused", async () => {
  await using site = await startSite();
  const { zone, room } = await monitoredRoom(site);
  await assert.rejects(site.delete(`/rooms/${room.id}`), /AP 903cb3bb0001 is in it/);
  await site.patch(`/access-points/${SERIAL}`, { roomId: null });
  await assert.rejects(site.delete(`/rooms/${room.id}`), /account "Guest" has it/);
  await assert.rejects(site.post("/rooms", { name: "101" }), /already exists/);
  await assert.rejects(site.patch(`/access-points/${SERIAL}`, { roomId: "x" }), /no room "x"/);
  const bad = [
    "8.8.8",
    "256.1.1.1",
    "http://a.com",
    "a.com:80",
    "a b",
    "-c1",
    "a..com",
    "$(reboot)",
  ];
  for (const target of bad) {
    const patch = site.patch(`/zones/${zone.id}`, { pingTargets: ["example.com", target] });
    await assert.rejects(patch, /pingTargets\.1: must be a domain name or an IP address/, target);
  }
});

test.run();
