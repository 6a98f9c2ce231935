import { assert, suite } from "../support/harness.ts";
import { render, ssids, TRI_BAND } from "../support/rendering.ts";

const test = suite("what the firmware would get wrong unasked");

const guests = { ssid: "Guests", encryption: "open", vlan: 20 };
const flats = (keyVlan, more) => ({
  ssid: "Flats",
  encryption: "wpa2",
  psk: "the-main-key",
  psks: [{ name: "12", psk: "key-of-flat-12", vlan: keyVlan }],
  ...more,
});
const server = { host: "192.0.2.20", secret: "a-secret" };
const staff = (more, radius) => ({
  ssid: "Staff",
  encryption: "wpa3-enterprise",
  radius: { authentication: server, ...radius },
  ...more,
});

function vlanNote(release, wlans, { agent = false, board = TRI_BAND } = {}) {
  return render(board, { firmware: `TIP-${release}-0`, wlans, profile: { agent } }).notes.join();
}

test("a VLAN that a key or RADIUS shares with a WLAN is noted, unless the agent restores it", () => {
  const shared = [guests, flats(20)];
  for (const release of ["v4.1.0", "v4.2.7", "v5.1.0", "devel"]) {
    assert.match(vlanNote(release, shared), /"Guests" is in VLAN 20, which a key of "Flats" gives/);
    assert.equal(vlanNote(release, shared, { agent: true }), "");
  }
  assert.match(vlanNote("v4.2.7", [staff({ vlan: 30 })]), /VLAN 30, which RADIUS for "Staff" may/);
  assert.match(vlanNote("v4.2.7", [staff({ vlan: 30 }), guests]), /VLAN 20,.*VLAN 30,/);
  assert.equal(vlanNote("v4.0.0", shared), "");
  assert.equal(vlanNote("v4.2.7", [guests, flats(21)]), "");
  assert.equal(vlanNote("v4.2.7", [staff(), { ...guests, greGateway: "192.0.2.7" }]), "");
  const switchChip = { ...TRI_BAND, network: { wan: ["eth0:5"] } };
  assert.equal(vlanNote("v4.2.7", shared, { board: switchChip }), "");
});

test("v4.1.0 also cuts off one radio's keyed clients when the other's leave", () => {
  assert.match(vlanNote("v4.1.0", [flats(21)]), /clients on two radios/);
  assert.equal(vlanNote("v4.1.0", [flats(21, { bands: ["5G"] })]), "");
  assert.equal(vlanNote("v4.1.1", [flats(21)]), "");
});

test("a key in its WLAN's own VLAN is sent without it, which needs no agent", () => {
  const wlans = [flats(20, { vlan: 20 })];
  assert.deepEqual(ssids(render(TRI_BAND, { wlans }))[0]["multi-psk"], [{ key: "key-of-flat-12" }]);
  assert.equal(vlanNote("v4.2.7", wlans), "");
});

test("with fast roaming the NAS identifier goes to RADIUS alone, and each BSS keeps its own", () => {
  const radiusOf = (fastRoaming) =>
    ssids(render(TRI_BAND, {
      wlans: [staff({ fastRoaming }, { nasIdentifier: "hotel", accounting: server })],
    }))[0].radius;
  const parts = (
    { "nas-identifier": own, authentication, accounting },
  ) => [own, authentication["request-attribute"], accounting["request-attribute"]];
  const attribute = [{ id: 32, value: "hotel" }];
  assert.deepEqual(parts(radiusOf(true)), [undefined, attribute, attribute]);
  assert.deepEqual(parts(radiusOf(false)), ["hotel", undefined, undefined]);
});

test("6 GHz gets indoor power indoors, but not in the US, where that fails the configuration", () => {
  const sixGhz = (zone, country) => {
    const wlans = [{ ssid: "Fast", encryption: "owe", bands: ["6G"] }];
    const { config, notes, effective } = render({ ...TRI_BAND, country }, { zone, wlans });
    const sent = config.radios.map((radio) => radio["he-6ghz-settings"]?.["power-type"] ?? null);
    assert.deepEqual(sent.slice(0, 2), [null, null]);
    return [sent[2], effective["radios.6G.powerClass"].value, notes.join()];
  };
  const indoor = ["indoor-power-indoor", "low-power-indoor", ""];
  assert.deepEqual(sixGhz({ country: "DE" }, "US"), indoor);
  assert.deepEqual(sixGhz({}, "GB"), indoor);
  for (
    const [zone, country, note] of [
      [{ country: "US" }, "DE", /in the US.*AFC/],
      [{}, "US", /in the US/],
      [{}, undefined, /in the US/],
      [{ country: "DE", environment: "outdoor" }, "DE", /outdoors/],
    ]
  ) {
    const [sent, value, notes] = sixGhz(zone, country);
    assert.deepEqual([sent, value], [null, "very-low-power"]);
    assert.match(notes, note);
  }
});

test("the health check looks up no public name where the zone says so", () => {
  const health = (zone) => render(TRI_BAND, { zone }).config.metrics.health;
  assert.deepEqual(health({}), { interval: 60 });
  assert.deepEqual(health({ dnsCheck: false }), { interval: 60, "dns-remote": false });
});

test("a board that cannot leave a busy channel is noted, by release", () => {
  const isNoted = (compatible, release, zone) =>
    /busy channel/.test(
      render({ ...TRI_BAND, compatible }, { firmware: `TIP-${release}-0`, zone }).boardNotes.join(),
    );
  const cases = [
    ["cig_wf196", "v4.2.7", true],
    ["edgecore_eap101", "v3.2.1", false],
    ["edgecore_eap101", "devel", false],
    ["edgecore_eap111", "v4.0.0", true],
    ["edgecore_eap111", "v4.1.0", false],
    ["edgecore_oap101-6e", "v4.2.7", false],
    ["edgecore_oap101-6e", "v5.0.0", true],
    ["asterfusion_AP7330", "v4.2.0", false],
  ];
  assert.deepEqual(cases.map(([name, release]) => [name, release, isNoted(name, release)]), cases);
  assert.equal(isNoted("cig_wf196", "v4.2.7", { rrm: false }), false);
});

test.run();
