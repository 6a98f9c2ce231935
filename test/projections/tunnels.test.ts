import { assert, suite } from "../support/harness.ts";
import { render, TRI_BAND } from "../support/rendering.ts";

const test = suite("GRE tunnels");

const BOARD = { ...TRI_BAND, network: { wan: ["eth0"] } };
const [V4, V6] = ["192.0.2.7", "2001:db8::7"];
const through = (greGateway, vlan = null) => ({
  ssid: `${greGateway} ${vlan}`,
  encryption: "open",
  greGateway,
  vlan,
});
const on = (release, site, board = BOARD) =>
  render(board, { firmware: `TIP-${release}-0`, ...site });
const sets = ({ config }) => config["config-raw"].map(([, path, value]) => `${path}=${value}`);
const noteOf = (site, board) => on("v4.2.7", site, board).notes.join("\n");

test("both tunnels get the zone's MTU on every release, 1500 unless it is set", () => {
  const wlans = [through(V4), through(V6, 5)];
  const own = { "v3.2.1": undefined, "v4.0.0": undefined, devel: undefined, "v4.1.0": 1500 };
  for (const [release, mtu] of Object.entries(own)) {
    const rendered = on(release, { wlans });
    assert.deepEqual(sets(rendered), ["network.gre.mtu=1500", "network.greip6.mtu=1500"]);
    assert.deepEqual(rendered.config.interfaces.slice(1).map(({ tunnel }) => tunnel.mtu), [
      mtu,
      mtu,
    ]);
  }
  const lowered = on("v4.2.7", { wlans: [through(V4)], zone: { greMtu: 1400 } });
  assert.deepEqual(sets(lowered), ["network.gre.mtu=1400"]);
  assert.deepEqual(lowered.effective.greMtu, { value: 1400, source: "zone" });
  assert.throws(() => on("v4.2.7", { zone: { greMtu: 1501 } }), /greMtu.*1280 to 1500/);
});

test("from VLAN 10, a VLAN inside GRE6 gets a device name that is short enough", () => {
  assert.deepEqual(sets(on("v4.2.7", { wlans: [through(V6, 9), through(V6, 10)] })), [
    "network.greip6.mtu=1500",
    "network.gre6v10=device",
    "network.gre6v10.name=gre6v10",
    "network.gre6v10.type=8021q",
    "network.gre6v10.ifname=gre6t-greip6",
    "network.gre6v10.vid=10",
    "network.gre6v10_bridge=device",
    "network.gre6v10_bridge.name=up2v10",
    "network.gre6v10_bridge.type=bridge",
    "network.gre6v10_bridge.ports=gre6v10",
    "network.gretun6_10.ifname=gre6v10",
  ]);
});

test("an AP that cannot carry full-size packets is noted, with both ways out", () => {
  const profile = { agent: false };
  assert.equal(noteOf({ wlans: [through(V4)] }), "");
  assert.equal(noteOf({ wlans: [through(V4, 20)], profile }), "");
  const untagged = { wlans: [through(V4)], profile };
  assert.match(
    noteOf(untagged),
    /^Without the agent.* over 1462 .*uplinkMtu of 1538.*greMtu of 1462/,
  );
  assert.match(noteOf({ wlans: [through(V6)] }), /^GRE over IPv6.* over 1442 .*uplinkMtu of 1558/);
  const both = { wlans: [through(V4), through(V6, 20)], profile };
  assert.match(noteOf(both), /over 1438 .*uplinkMtu of 1562/);
  for (const zone of [{ uplinkMtu: 1562 }, { greMtu: 1438 }]) {
    assert.equal(noteOf({ ...both, zone }), "");
  }
  assert.match(noteOf({ ...both, zone: { uplinkMtu: 1561 } }), /over 1499 /);
});

test("a larger uplink is set on the port, the bridge and the interface, where the port is known", () => {
  const site = { wlans: [through(V6)], zone: { uplinkMtu: 1600 } };
  const rendered = on("v3.2.1", site);
  assert.equal(rendered.config.interfaces[0].mtu, 1600);
  assert.deepEqual(sets(rendered).slice(0, 4), [
    "network.up.mtu=1600",
    "network.wan_port0=device",
    "network.wan_port0.name=eth0",
    "network.wan_port0.mtu=1600",
  ]);
  for (const wan of [["eth0:5"], ["eth0\nset x.y.z=1"], []]) {
    const limited = on("v4.2.7", site, { ...TRI_BAND, network: { wan } });
    assert.deepEqual(sets(limited), ["network.greip6.mtu=1500"]);
    assert.match(limited.notes.join(), /WAN port keeps an MTU of 1500.*GRE over IPv6 drops/);
    assert.doesNotMatch(limited.notes.join(), /an uplinkMtu of/);
  }
});

test.run();
