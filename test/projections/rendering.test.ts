import fc from "fast-check";
import { configSchemas, fieldCaptures, tracedFrames } from "../support/devices.ts";
import { assert, suite } from "../support/harness.ts";
import { arbitrarySite, render } from "../support/rendering.ts";

const test = suite("rendering");

const phy = (band, htmode, channels = []) => ({ band: [band], htmode, channels });
const board = (...radios) => ({ wifi: { ...radios } });
const AX = ["HE20", "HE40", "HE80"];
const TRI_BAND = board(phy("2G", AX), phy("5G", AX), phy("6G", AX));
const modes = ({ config }) =>
  config.radios.map((radio) => `${radio.band} ${radio["channel-mode"]}${radio["channel-width"]}`);
const ssids = ({ config }) => config.interfaces.flatMap(({ ssids = [] }) => ssids);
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

test("mode and width are ones that every radio of the band has", () => {
  assert.deepEqual(modes(render(TRI_BAND)), ["2G HE20", "5G HE40", "6G HE80"]);
  const older = render(
    board(phy("2G", ["HT20", "VHT20"]), phy("5G", ["VHT20", ...AX]), phy("5G", ["VHT20"])),
  );
  assert.deepEqual(modes(older), ["2G HT20", "5G VHT20"]);
  assert.ok(older.notes.includes("The 5G radio is limited to 20 MHz"));
  assert.deepEqual(render(board(phy("5G", []))).notes, [
    "The 5G radio stays off: it reports no usable channel mode",
  ]);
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

test("the country is the zone's, else the AP's own", () => {
  const country = (reported, country) =>
    render({ ...TRI_BAND, country: reported }, { country }).config.radios[0].country;
  assert.deepEqual([country("CA", "NO"), country("CA", null), country("??", null)], [
    "NO",
    "CA",
    undefined,
  ]);
});

test("two 5 GHz radios each get the SSID, in the form that their release needs", () => {
  const split = board(phy("2G", AX), phy("5G", AX, [36, 64]), phy("5G", AX, [100, 165]));
  const on = (firmware) => render(split, { firmware, wlans: [open("a")] });
  const bands = (firmware) => ssids(on(firmware)).map((ssid) => ssid["wifi-bands"]);
  assert.deepEqual(bands("TIP-v4.2.0-0"), [["2G", "5G"]]);
  assert.deepEqual(bands("TIP-v4.2.1-0"), [["2G", "5G", "5G-lower"], ["5G", "5G-upper"]]);
  assert.match(on("TIP-devel-0").notes[0], /only one of the AP's 5 GHz radios/);
});

test.needing("devices")("random sites pass every release's schema, for every known board", () => {
  const check = configSchemas();
  const greetings = tracedFrames().map(([{ params }]) => params);
  const boards = [
    ...fieldCaptures("capabilities-"),
    ...greetings.map(({ capabilities }) => capabilities),
  ];
  assert.throws(() => check({ ...render(boards[0]).config, metricz: {} }), /additional/);
  for (const capabilities of boards) {
    const listed = Object.values(capabilities.wifi);
    fc.assert(
      fc.property(arbitrarySite, fc.constantFrom(...greetings), (site, { firmware }) => {
        const { config } = render(capabilities, { ...site, firmware });
        check(config);
        const bands = site.enabled.filter((band) =>
          listed.some((radio) => radio.band.includes(band))
        );
        assert.deepEqual(config.radios.map(({ band }) => band), bands);
      }),
      { seed: 1, numRuns: 60 },
    );
  }
});

test.run();
