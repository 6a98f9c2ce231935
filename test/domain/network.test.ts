import { network } from "../../src/domain/network/decider.ts";
import { given, sealed, T0 } from "../support/given.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("network rules");

const site = (...commands) =>
  given(network, { type: "CreateDefaults", zoneId: "z", profileId: "p" }, ...commands);
const createWlan = (id, wlan) => ({
  type: "CreateWlan",
  id,
  wlan: { ssid: id, encryption: "open", ...wlan },
});
const changeWlan = (id, changes) => ({ type: "ChangeWlan", id, changes });
const createProfile = (id, profile) => ({
  type: "CreateProfile",
  id,
  profile: { name: id, ...profile },
});
const addAp = (profileId) => ({
  type: "AddAccessPoint",
  registrationId: "r",
  accessPoint: { mac: "a", profileId },
});
const secured = { encryption: "wpa2", psk: sealed("one") };

test("the defaults are made once", () => {
  site().when({ type: "CreateDefaults", zoneId: "y", profileId: "q" }).thenEvents();
  const [zone] = given(network).apply({ type: "CreateDefaults", zoneId: "z", profileId: "p" });
  const halfRead = network.evolve(network.initial(), zone, T0);
  assert.deepEqual(
    network.decide(halfRead, { type: "CreateDefaults", zoneId: "y", profileId: "q" }),
    [],
  );
});

test("a WLAN goes to the default profile, on 2G and 5G, untagged", () => {
  site(createProfile("q", { default: true })).when(createWlan("w")).thenEvents({
    type: "WlanCreated",
    data: {
      id: "w",
      name: "w",
      ssid: "w",
      encryption: "open",
      psk: null,
      bands: ["2G", "5G"],
      vlan: null,
      profileIds: ["q"],
      psks: [],
      radius: null,
      greGateway: null,
      hidden: false,
      clientIsolation: false,
      fastRoaming: false,
      roamingKey: null,
      rateLimit: { downloadMbps: null, uploadMbps: null },
      macFilter: { mode: "deny", macs: [] },
    },
  });
});

test("a key is needed exactly where the encryption uses one", () => {
  for (const encryption of ["wpa2", "wpa2-wpa3", "wpa3"]) {
    site().when(createWlan("w", { encryption })).thenRefuses(/needs a psk/, "psk");
    site(createWlan("w")).when(changeWlan("w", { encryption })).thenRefuses(/needs a psk/, "psk");
  }
  for (const encryption of ["open", "owe"]) {
    site().when(createWlan("w", { ...secured, encryption })).thenRefuses(/takes no psk/, "psk");
    site(createWlan("w", secured)).when(changeWlan("w", { encryption }))
      .thenEvents({ type: "WlanChanged", data: { id: "w", changes: { encryption, psk: null } } });
  }
});

test("6G refuses the security that would fail an AP's whole configuration", () => {
  site().when(createWlan("w", { bands: ["6G"] })).thenRefuses(/6G does not allow open/, "bands");
  site(createWlan("w", { ...secured, encryption: "wpa3", bands: ["5G", "6G"] }))
    .when(changeWlan("w", { encryption: "wpa2" })).thenRefuses(/6G does not allow wpa2/, "bands");
});

test("the same key sealed again is no change", () => {
  const wlan = site(createWlan("w", secured));
  wlan.when(changeWlan("w", { psk: sealed("one"), ssid: "w" })).thenEvents();
  wlan.when(changeWlan("w", { psk: sealed("two") })).thenTypes("WlanChanged");
});

test("a band of a profile holds 16 WLANs, each SSID once", () => {
  const full = site(
    ...Array.from({ length: 16 }, (_, n) => createWlan(`w${n}`, { bands: ["5G"] })),
  );
  full.when(createWlan("more")).thenRefuses(/16 WLANs on 5G/, "bands");
  full.when(createWlan("twin", { ssid: "w0", bands: ["2G"] })).thenTypes("WlanCreated");
  full.when(changeWlan("w0", { bands: ["2G"] })).thenRefuses(/already broadcast on 2G/, "ssid");
  full.when(changeWlan("w0", { vlan: 7 })).thenTypes("WlanChanged");
});

test("references must exist", () => {
  site().when(createWlan("w", { profileIds: ["x"] })).thenRefuses(/no profile "x"/, "profileIds");
  site().when(createProfile("q", { zoneId: "x" })).thenRefuses(/no zone "x"/, "zoneId");
  site().when(addAp("x")).thenRefuses(/no profile/, "profileId");
  site(addAp()).when({ type: "ChangeAccessPoint", serial: "a", changes: { profileId: "" } })
    .thenRefuses(/no profile/, "profileId");
});

test("what is in use cannot be deleted", () => {
  const deleteProfile = (id) => ({ type: "DeleteProfile", id });
  site().when({ type: "DeleteZone", id: "z" }).thenRefuses(/profile "Default" is in it/);
  site().when(deleteProfile("p")).thenRefuses(/it is the default/);
  site(createProfile("q"), addAp("q")).when(deleteProfile("q")).thenRefuses(/AP a uses it/);
  site(createProfile("q"), createWlan("w", { profileIds: ["q"] })).when(deleteProfile("q"))
    .thenRefuses(/WLAN "w"/);
  site(createProfile("q", { default: true })).when(deleteProfile("p")).thenTypes("ProfileDeleted");
});

test("there is always one default profile, and names are unique", () => {
  site().when({ type: "ChangeProfile", id: "p", changes: { default: false } })
    .thenRefuses(/must be a default/, "default");
  site().when(createProfile("q", { name: "default" })).thenRefuses(/already exists/, "name");
  site(createProfile("Café bar")).when(createProfile("Cafe\u0301\u00a0bar"))
    .thenRefuses(/already exists/, "name");
  site(addAp()).when(addAp()).thenRefuses(/already listed/, "mac");
});

test.run();
