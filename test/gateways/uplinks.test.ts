import { findUplink } from "../../src/domain/access-point/uplink.ts";
import { MINUTE } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";
import { hangUp, reconnect } from "../support/notices.ts";
import { SERIAL } from "../support/operator.ts";
import { register, startManaged } from "../support/owgw/site.ts";
import { fault, startOwgw } from "../support/owgw/stand-in.ts";
import { assertHas } from "../support/samples.ts";
import { startSite } from "../support/site.ts";
import { namedImage } from "../support/upgrading.ts";

const test = suite("APs that a push would cut off");

const AP = `/access-points/${SERIAL}`;
const upstream = (fields) => ({
  role: "upstream",
  ethernet: [{ "select-ports": ["WAN*"] }],
  ipv4: { addressing: "dynamic" },
  ...fields,
});
const PLAIN = upstream();
const TAGGED = upstream({ vlan: { id: 100 } });
const STATIC = upstream({ ipv4: { addressing: "static", subnet: "192.0.2.7/24" } });
const [ON_VLAN, FIXED] = [{ kind: "tagged", vlan: 100 }, { kind: "static", vlan: null }];
const leased = (name) => ({ name, ipv4: { addresses: ["192.0.2.7/24"], leasetime: 600 } });

const found = (interfaces, { reported = [], confirmed = true, before = null } = {}) =>
  findUplink({ config: { interfaces }, state: { interfaces: reported }, confirmed, before });

test("a configuration holds an AP back unless it has untagged DHCP on a wire", () => {
  const cases = [
    [[PLAIN], null],
    [[TAGGED, PLAIN, { ...STATIC, role: "downstream" }], null],
    [[{ ...TAGGED, ethernet: [{ "select-ports": ["WAN*"], "vlan-tag": "un-tagged" }] }], null],
    [[upstream({ ipv4: undefined }), TAGGED], ON_VLAN],
    [[{ ...TAGGED, ethernet: [{ "select-ports": ["LAN1"], "vlan-tag": "un-tagged" }] }], ON_VLAN],
    [[upstream({ tunnel: { proto: "gre" } }), TAGGED], ON_VLAN],
    [[TAGGED, STATIC], FIXED],
    [[upstream({ ipv4: undefined, ipv6: { addressing: "static" } })], FIXED],
    [[{ ...STATIC, vlan: { id: 7 } }], { kind: "static", vlan: 7 }],
    [[upstream({ "broad-band": { protocol: "pppoe" } })], { kind: "broadband", vlan: null }],
    [[upstream({ ssids: [{ "bss-mode": "wds-sta" }] })], { kind: "wireless", vlan: null }],
    [[7, null, { vlan: "x", ipv4: [], ethernet: {} }], null],
  ];
  for (const [interfaces, uplink] of cases) {
    assert.deepEqual(found(interfaces), uplink, JSON.stringify(interfaces));
  }
});

test("the AP's report shows what the gateway's copy does not", () => {
  const onlyTagged = [{ name: "up0v0" }, leased("up1v100"), leased("down2v0")];
  assert.deepEqual(found([PLAIN, TAGGED], { reported: onlyTagged }), ON_VLAN);
  assert.equal(found([PLAIN, TAGGED], { reported: [leased("up0v0"), leased("up1v100")] }), null);
  const dualStack = upstream({ ipv6: { addressing: "dynamic" } });
  assert.equal(found([dualStack, TAGGED], { reported: onlyTagged }), null);

  const unconfirmed = (reported, before) => found([PLAIN], { confirmed: false, reported, before });
  assert.deepEqual(unconfirmed([{ name: "up0v0", ipv4: { addresses: ["192.0.2.7/24"] } }]), FIXED);
  assert.deepEqual(unconfirmed([], ON_VLAN), ON_VLAN);
  assert.equal(unconfirmed([leased("up0v0")], ON_VLAN), null);
});

function run(device, ...interfaces) {
  device.configuration = { uuid: ++device.uuid, interfaces };
}

for (const dialect of ["published", "real"]) {
  test(`it is sent nothing, and says why, until it is on untagged DHCP (${dialect})`, async () => {
    await using managed = await startManaged({ dialect, synced: false });
    const { site, gateway, device, owgw } = managed;
    run(device, TAGGED);
    const reason = /^Held back: its management interface is on VLAN 100/;
    assertHas((await site.get(`${gateway.route}/diff`)).items, [{ held: true, warning: reason }]);
    await site.post(`${AP}/approve`);
    await gateway.enable();
    await gateway.untilAp({ configStatus: "pending", configReason: reason });
    const { checks } = await site.get(`/doctor?serial=${SERIAL}`);
    assert.match(checks.find(({ check }) => check === "uplink").finding, reason);
    assert.match(JSON.stringify(await site.get("/history")), /back, since its management/);

    await site.post(`${AP}/resync`);
    const { id: firmwareId } = await namedImage(site, "v9.0.0");
    await assert.rejects(site.post(`${AP}/firmware/upgrade`, { firmwareId }), /held back/);
    site.clock.advance(10 * MINUTE);
    await gateway.poll();
    assert.deepEqual([owgw.writes(), (await site.events({ type: "UplinkFound" })).length], [[], 1]);

    run(device, PLAIN);
    await gateway.untilAp({ configStatus: "applied" });
    assertHas((await site.get(`${gateway.route}/diff`)).items, [{ held: false, warning: null }]);
  });
}

test("a change that no poll has seen yet is found before the push", async () => {
  await using managed = await startManaged({ synced: false });
  const { site, gateway, device } = managed;
  await site.post(`${AP}/approve`);
  device.configuration.interfaces = [STATIC];
  await gateway.enable();
  await gateway.untilAp({ configReason: /has a static address/ });
  assert.deepEqual(device.sent("configure"), []);
});

test("a tagged configuration that somebody sends later is not replaced either", async () => {
  await using managed = await startManaged();
  const { gateway, device } = managed;
  run(device, TAGGED);
  await gateway.untilAp({ configReason: /is on VLAN 100/ });
  assert.equal(device.sent("configure").length, 1);
});

test("an AP whose configuration the gateway cannot give waits until it can", async () => {
  await using managed = await startManaged({ synced: false });
  const { site, gateway, owgw } = managed;
  await gateway.enable();
  owgw.intercept = ({ path }) => path === `/device/${SERIAL}` && fault(500, 500, "500: Broken.");
  await site.post(`${AP}/approve`);
  await gateway.untilAp({ online: true, configReason: /gateway fails to give/ });
  owgw.intercept = () => null;
  site.clock.advance(5 * MINUTE);
  await gateway.untilAp({ configStatus: "applied" });
});

test("the hold lasts through a move to direct management, until the AP is reset", async () => {
  await using owgw = await startOwgw();
  await using site = await startSite();
  const device = owgw.add(SERIAL, { connected: false });
  run(device, TAGGED);
  const gateway = await register(site, owgw, { pollSeconds: 1 });
  await gateway.poll();
  await site.post(`${AP}/approve`);
  const identity = await site.enrol();
  const ap = await site.connect(identity, { greeting: { uuid: device.uuid } });
  await gateway.untilAp({ gatewayId: null, online: true, configReason: /is on VLAN 100/ });
  await site.delete(gateway.route);
  await site.patch(AP, { name: "Lobby" });
  await site.flush(ap);
  assert.deepEqual([ap.received, await site.events({ type: "ConfigurationSent" })], [[], []]);

  await hangUp(site, ap);
  await (await reconnect(site, { identity, serial: SERIAL, uuid: 1 }, "factory")).applyNext();
  await site.untilShown({ configStatus: "applied" });
});

test.run();
