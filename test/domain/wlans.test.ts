import { network } from "../../src/domain/network/decider.ts";
import { given } from "../support/given.ts";
import { assert, suite } from "../support/harness.ts";
import { wlanInput } from "../support/rendering.ts";

const test = suite("WLAN rules");

const site = (...commands) =>
  given(network, { type: "CreateDefaults", zoneId: "z", profileId: "p" }, ...commands);
const create = (id, wlan) => ({
  type: "CreateWlan",
  id,
  wlan: wlanInput({ ssid: id, encryption: "open", ...wlan }),
});
const change = (id, wlan) => ({ type: "ChangeWlan", id, changes: wlanInput(wlan) });
const together = (...edits) => ({ type: "ApplyChangeSet", edits, comment: null });

const server = { host: "192.0.2.20", secret: "a-secret" };
const enterprise = { encryption: "wpa2-enterprise", radius: { authentication: server } };
const flats = {
  encryption: "wpa2",
  psk: "landlord",
  psks: [{ name: "1", psk: "tenant-1", vlan: 5 }],
};

const CANNOT_WORK = [
  [{ encryption: "wpa3-enterprise" }, "radius", /needs a RADIUS/],
  [{ radius: enterprise.radius }, "radius", /takes no RADIUS/],
  [{ ...enterprise, psk: "12345678" }, "psk", /takes no psk/],
  [{ ...enterprise, bands: ["6G"] }, "bands", /use wpa3-enterprise/],
  [{ ...enterprise, radius: { accounting: server } }, "radius.authentication", /needs this server/],
  [
    { ...enterprise, radius: { authentication: { host: "192.0.2.1" } } },
    "radius.authentication.secret",
    /needs a secret/,
  ],
  [
    { ...enterprise, radius: { authentication: server, secondaryAccounting: server } },
    "radius.accounting",
    /a first one/,
  ],
  [{ fastRoaming: true }, "fastRoaming", /needs WPA2 or WPA3/],
  [{ ssid: 'The "Inn"', rateLimit: { uploadMbps: 1 } }, "rateLimit", /double quote/],
  [{ ...flats, encryption: "wpa2-wpa3" }, "psks", /Only wpa2/],
  [{ ...flats, psk: "two words" }, "psk", /no space/],
  [{ ...flats, psk: "tenant-1" }, "psks", /same as the WLAN's own/],
  [{ ...flats, psks: [{ name: "1" }] }, "psks.0.psk", /needs a psk/],
  [{ ...flats, psks: [...flats.psks, { name: "1", psk: "tenant-2" }] }, "psks.1.name", /Two keys/],
  [{ ...flats, greGateway: "192.0.2.7" }, "psks", /outside the tunnel/],
];

test("what cannot work is refused, at its field", () => {
  for (const [wlan, field, message] of CANNOT_WORK) {
    site().when(create("w", wlan)).thenRefuses(message, field);
  }
});

test("a secret that an AP would write unquoted must be a bare word", () => {
  for (
    const secret of ["two words", "it's-mine", 'a"quoted', "back\\slash", "a#comment", "a;set-x=1"]
  ) {
    const radius = { authentication: { ...server, secret } };
    assert.throws(() => wlanInput({ radius }), /radius.authentication.secret: must have no space/);
    assert.throws(() => wlanInput({ psks: [{ name: "a", psk: secret }] }), /psks.0.psk: must have/);
  }
  site(create("w", { encryption: "wpa2", psk: "two words" })).when(
    change("w", { psks: flats.psks }),
  )
    .thenRefuses(/no space/, "psk");
  site(create("w", flats)).when(change("w", { psk: "two words" })).thenRefuses(/no space/, "psk");
});

test("an address must be a literal that an AP can send to", () => {
  const bad = ["gw.example.com", "192.0.2", "192.0.2.010", "0.0.0.0", "127.0.0.1", "224.0.0.1"];
  for (const greGateway of [...bad, "::", "fe80::1", "ff02::1", "::ffff:192.0.2.1", "10.0.0.1/8"]) {
    assert.throws(
      () => wlanInput({ greGateway }),
      /greGateway: must be the IPv4 or IPv6/,
      greGateway,
    );
  }
});

test("secrets that are left out stay, and go with the encryption that used them", () => {
  const wlans = site(create("e", enterprise), create("f", { ...flats, fastRoaming: true }));
  wlans.apply(change("e", { radius: { authentication: { port: 11812 } } }));
  wlans.apply(change("f", { psks: [{ name: "1", vlan: 6 }] }));
  const stored = (id) => wlans.state().wlans.get(id);
  assert.equal(stored("e").radius.authentication.secret.digest, "a-secret");
  assert.deepEqual([stored("f").psks[0].psk.digest, stored("f").psks[0].vlan], ["tenant-1", 6]);
  wlans.apply(change("e", { encryption: "owe" }));
  wlans.apply(change("f", { fastRoaming: false }));
  assert.deepEqual([stored("e").radius, stored("f").roamingKey], [null, null]);
});

test("a profile has one GRE peer a family, and each VLAN in one place", () => {
  const first = () => site(create("a", { greGateway: "2001:db8::7", vlan: 10 }));
  first().when(create("b", { greGateway: "2001:db8::8" })).thenRefuses(
    /one GRE peer/,
    "greGateway",
  );
  first().when(create("b", { greGateway: "2001:0DB8:0::7", vlan: 10 })).thenTypes("WlanCreated");
  first().when(create("b", { greGateway: "192.0.2.7" })).thenTypes("WlanCreated");
  first().when(create("b", { vlan: 10 })).thenRefuses(/VLAN 10 inside GRE over IPv6/, "vlan");
  first().when(create("b", { greGateway: "192.0.2.7", vlan: 10 })).thenRefuses(/one place/, "vlan");
  const apart = site(
    create("a", { greGateway: "192.0.2.7" }),
    create("b", { greGateway: "192.0.2.8", profileIds: [] }),
  );
  apart.when({ type: "ChangeProfile", id: "p", changes: { wlanIds: ["a", "b"] } })
    .thenRefuses(/one GRE peer/);
});

test("one SSID has one rate limit, and a profile at most 256 further keys", () => {
  site(create("a", { bands: ["2G"] }))
    .when(create("b", { ssid: "a", bands: ["5G"], rateLimit: { uploadMbps: 1 } }))
    .thenRefuses(/one rate limit/, "rateLimit");
  const psks = Array.from({ length: 256 }, (_, n) => ({ name: `${n}`, psk: `tenant-${n}` }));
  site(create("a", { ...flats, psks })).when(create("b", flats)).thenRefuses(/257 keys/, "psks");
});

test("a key's VLAN is on the WAN port, so no tunnel may have it, whichever comes first", () => {
  const tunnelled = { vlan: 5, greGateway: "192.0.2.7" };
  site(create("a", flats)).when(create("b", tunnelled)).thenRefuses(/for the key "1"/, "vlan");
  site(create("a", tunnelled)).when(create("b", flats)).thenRefuses(/for the key "1"/, "psks");
});

test("a change set may pass through states that no single edit could leave", () => {
  const wlans = site(...["a", "b"].map((id) => create(id, { greGateway: "192.0.2.7" })));
  const moved = { greGateway: "192.0.2.8" };
  wlans.when(change("a", moved)).thenRefuses(/use one change set/);
  wlans.when(together(change("a", { ...moved, ssid: "b" }), change("b", { ...moved, ssid: "a" })))
    .thenTypes("ChangeSetApplied", "WlanChanged", "WlanChanged");
});

test("a refused change set leaves the state as it was", () => {
  const wlans = site(create("a"));
  const before = structuredClone(wlans.state());
  wlans.when(together({ type: "DeleteWlan", id: "a" }, create("b"), create("c", { ssid: "b" })))
    .thenRefuses(/already broadcast/);
  assert.deepEqual(wlans.state(), before);
});

test("DFS cannot be taken from under an AP that is pinned to it", () => {
  const pinned = () =>
    site(
      { type: "CreateZone", id: "y", zone: { name: "No DFS", dfs: false } },
      { type: "CreateProfile", id: "q", profile: { name: "q", zoneId: "y" } },
      { type: "AddAccessPoint", accessPoint: { mac: "a", radios: { "5G": { channel: 100 } } } },
    );
  pinned().when({ type: "ChangeZone", id: "z", changes: { dfs: false } })
    .thenRefuses(/AP a is set to channel 100/, "dfs");
  pinned().when({ type: "ChangeProfile", id: "p", changes: { zoneId: "y" } })
    .thenRefuses(/needs DFS/, "zoneId");
  pinned().when({ type: "ChangeAccessPoint", serial: "a", changes: { profileId: "q" } })
    .thenRefuses(/needs DFS/, "profileId");
});

test.run();
