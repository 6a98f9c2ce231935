import { assert, suite } from "../support/harness.ts";
import { AX, board, phy, render, ssids, TRI_BAND } from "../support/rendering.ts";

const test = suite("rendering");

const open = (ssid, more) => ({ ssid, encryption: "open", ...more });

test("each encryption has its uCentral name and PMF", () => {
  const wlans = ["open", "owe", "wpa2", "wpa2-wpa3", "wpa3"]
    .map((encryption) => ({
      ssid: encryption,
      encryption,
      psk: /wpa/.test(encryption) ? "12345678" : null,
    }));
  assert.deepEqual(ssids(render(TRI_BAND, { wlans })).map(({ encryption }) => encryption), [
    { proto: "none", ieee80211w: "disabled" },
    { proto: "owe", ieee80211w: "required" },
    { proto: "psk2", ieee80211w: "optional", key: "12345678" },
    { proto: "sae-mixed", ieee80211w: "optional", key: "12345678" },
    { proto: "sae", ieee80211w: "required", key: "12345678" },
  ]);
});

test("WLANs of one VLAN share one tagged interface on the uplink", () => {
  const wlans = [
    open("a", { vlan: 100 }),
    open("b"),
    open("c", { vlan: 20 }),
    open("d", { vlan: 100 }),
  ];
  const { interfaces } = render(TRI_BAND, { wlans }).config;
  assert.deepEqual(
    interfaces.map((
      { vlan, ipv4, ssids },
    ) => [vlan?.id, ipv4?.addressing, ssids.map(({ name }) => name)]),
    [[undefined, "dynamic", ["b"]], [20, undefined, ["c"]], [100, undefined, ["a", "d"]]],
  );
  for (const { role, ethernet } of interfaces) {
    assert.deepEqual([role, ethernet], ["upstream", [{ "select-ports": ["WAN*"] }]]);
  }
});

test("even an empty configuration keeps root's password, the reports and SSH", () => {
  const { config } = render(TRI_BAND, { enabled: [] });
  assert.equal(config.unit["system-password"], "RootPassword");
  assert.deepEqual(config.metrics, {
    statistics: { interval: 60, types: ["ssids", "lldp", "clients"] },
    health: { interval: 60 },
  });
  assert.ok(config.interfaces[0].services.includes("ssh"));
  assert.equal(config.services.ssh["password-authentication"], true);
});

test("a band that the board lacks is left out, with a note", () => {
  const wlans = [{ ssid: "both", encryption: "owe", bands: ["5G", "6G"] }, {
    ssid: "six",
    encryption: "owe",
    bands: ["6G"],
  }];
  const result = render(board(phy("5G", AX)), { wlans });
  assert.deepEqual(ssids(result).map((ssid) => [ssid.name, ssid["wifi-bands"]]), [["both", [
    "5G",
  ]]]);
  assert.match(result.notes[1], /"six" is not broadcast on 6G/);
});

test("two 5 GHz radios each get the SSID, in the form that their release needs", () => {
  const split = board(phy("2G", AX), phy("5G", AX, [36, 40]), phy("5G", AX, [149, 153]));
  const on = (firmware) => render(split, { firmware, wlans: [open("a")] });
  const bands = (firmware) => ssids(on(firmware)).map((ssid) => ssid["wifi-bands"]);
  assert.deepEqual(bands("TIP-v4.2.0-0"), [["2G", "5G"]]);
  assert.deepEqual(bands("TIP-v4.2.1-0"), [["2G", "5G", "5G-lower"], ["5G", "5G-upper"]]);
  assert.match(on("TIP-devel-0").notes[0], /only one of the AP's 5 GHz radios/);
});

const radius = { authentication: { host: "192.0.2.20", secret: "auth-secret" } };

test("enterprise kinds carry their RADIUS servers", () => {
  const full = {
    ...radius,
    secondaryAuthentication: { host: "2001:DB8:0::21", port: 11812, secret: "second" },
    accounting: { host: "192.0.2.22", secret: "acct-secret" },
    nasIdentifier: "hotel",
  };
  const result = render(TRI_BAND, {
    wlans: ["wpa2", "wpa2-wpa3", "wpa3"]
      .map((kind) => ({ ssid: kind, encryption: `${kind}-enterprise`, radius: full })),
  });
  assert.deepEqual(ssids(result).map(({ encryption }) => encryption), [
    { proto: "wpa2", ieee80211w: "optional" },
    { proto: "wpa3-mixed", ieee80211w: "optional" },
    { proto: "wpa3", ieee80211w: "required" },
  ]);
  assert.deepEqual(ssids(result)[0].radius, {
    "nas-identifier": "hotel",
    authentication: {
      host: "192.0.2.20",
      port: 1812,
      secret: "auth-secret",
      secondary: { host: "2001:db8::21", port: 11812, secret: "second" },
    },
    accounting: { host: "192.0.2.22", port: 1813, secret: "acct-secret", interval: 300 },
  });
  assert.deepEqual(result.config.interfaces[0].ipv6, { addressing: "dynamic" });
});

test("the releases that force PMF on a mixed WLAN are sent that, with a note", () => {
  const wlans = [{ ssid: "a", encryption: "wpa2-wpa3-enterprise", radius }];
  const pmf = (release) => {
    const result = render(TRI_BAND, { wlans, firmware: `TIP-v${release}-0` });
    return [ssids(result)[0].encryption.ieee80211w, result.notes.length];
  };
  assert.deepEqual(["3.2.1", "4.0.0", "4.2.5", "4.2.6"].map(pmf), [
    ["optional", 0],
    ["required", 1],
    ["required", 1],
    ["optional", 0],
  ]);
});

test("a WLAN's options reach its SSID, and a limit in one direction spares the other", () => {
  const wlan = {
    ssid: "flats",
    encryption: "wpa2",
    psk: "landlord",
    psks: [{ name: "2", psk: "00000002" }, { name: "1", psk: "00000001", vlan: 101 }],
    hidden: true,
    clientIsolation: true,
    fastRoaming: true,
    rateLimit: { downloadMbps: 50 },
  };
  assert.deepEqual(ssids(render(TRI_BAND, { wlans: [wlan], zone: { rrm: false } })), [{
    name: "flats",
    "wifi-bands": ["2G", "5G"],
    "bss-mode": "ap",
    encryption: { proto: "psk2", ieee80211w: "optional", key: "landlord" },
    "multi-psk": [{ key: "00000001", "vlan-id": 101 }, { key: "00000002" }],
    "hidden-ssid": true,
    "isolate-clients": true,
    roaming: { "message-exchange": "air", "key-aes-256": "0f".repeat(32) },
    "rate-limit": { "ingress-rate": 10_000, "egress-rate": 50 },
  }]);
});

test("tunnelled WLANs share an interface by family and VLAN, and the AP's endpoint wins", () => {
  const wlans = [
    open("a", { greGateway: "192.0.2.7", vlan: 10 }),
    open("b", { greGateway: "192.0.2.7", vlan: 10 }),
    open("c", { greGateway: "192.0.2.7" }),
    open("d", { greGateway: "2001:db8::7" }),
    open("e", { vlan: 20 }),
  ];
  const bridges = (site) =>
    render(TRI_BAND, { wlans, ...site }).config.interfaces.slice(1).map((one) =>
      [
        one.tunnel?.proto ?? one.ethernet[0]["select-ports"],
        one.tunnel?.["peer-address"],
        one.vlan?.id,
        one.ssids?.map(({ name }) => name),
      ].filter(Boolean).join(" ")
    );
  assert.deepEqual(bridges(), [
    "WAN* 20 e",
    "gre 192.0.2.7 c",
    "gre 192.0.2.7 10 a,b",
    "gre6 2001:db8::7 d",
  ]);
  assert.deepEqual(bridges({ ap: { greEndpoint: "2001:db8::9" } }), [
    "WAN* 20 e",
    "gre6 2001:db8::9 c,d",
    "gre6 2001:db8::9 10 a,b",
  ]);
  assert.equal(bridges({ enabled: [] }).length, 3);
  const wan = (wlans) => render(TRI_BAND, { wlans }).config.interfaces[0];
  assert.deepEqual([wan(wlans).ipv6, wan([wlans[0]]).ipv6], [{ addressing: "dynamic" }, undefined]);
  assert.match(render(TRI_BAND, { ap: { greEndpoint: "192.0.2.9" } }).notes[0], /is not used/);
});

test("name, location, LEDs and NTP servers reach the AP", () => {
  const { config, effective } = render(TRI_BAND, {
    zone: { ntpServers: "NTP.example.com., 192.0.2.123" },
    profile: { leds: "off" },
    ap: { name: "Bar", location: "By the door" },
  });
  assert.deepEqual(config.unit, {
    name: "Bar",
    location: "By the door",
    "leds-active": false,
    "system-password": "RootPassword",
  });
  assert.deepEqual(config.services.ntp, { servers: ["ntp.example.com", "192.0.2.123"] });
  assert.deepEqual(effective.leds, { value: "off", source: "profile" });
});

test.run();
