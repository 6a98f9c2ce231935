import { Buffer } from "node:buffer";
import { parse } from "yaml";
import { readSite, writeSite } from "../../src/adapters/files/site-yaml.ts";
import { withVariables } from "../../src/cli/site-variables.ts";
import { assert, suite } from "../support/harness.ts";

const test = suite("reading a site file");

const read = (text) => readSite(Buffer.from(text)).site;
const wlan = (lines) => `wlans:\n  - ssid: a\n    encryption: wpa2\n    ${lines}\n`;

test("text stays text, and only numbers and switches are converted", () => {
  const site = read(`
zones:
  - { name: off, country: NO, dfs: No, rrm: on, txPower: { 2G: 010, 5G: ~ } }
profiles: [{ name: 1e3, leds: off }]
wlans:
  - { ssid: 2024, encryption: wpa2, psk: 00012345, vlan: 20, bands: "2G, 5G", profiles: 1e3 }
  - { ssid: true, encryption: wpa2, psk: 0x12345678901234567890.50 }
rooms: [007, 1.10]
accessPoints:
  - { mac: 001122334455, radios: &usual { 5G: { channel: 36 }, 2G: { channel: auto } } }
  - { mac: 00:11:22:33:44:56, radios: { <<: *usual, 6G: { enabled: no } } }
`);
  assert.deepEqual(site.zones, [
    { name: "off", country: "NO", dfs: false, rrm: true, txPower: { "2G": 10, "5G": null } },
  ]);
  assert.deepEqual(site.profiles, [{ name: "1e3", leds: "off" }]);
  assert.deepEqual(site.wlans, [
    {
      ssid: "2024",
      encryption: "wpa2",
      psk: "00012345",
      vlan: 20,
      bands: ["2G", "5G"],
      profiles: ["1e3"],
    },
    { ssid: "true", encryption: "wpa2", psk: "0x12345678901234567890.50" },
  ]);
  assert.deepEqual(site.rooms, [{ name: "007" }, { name: "1.10" }]);
  assert.deepEqual(site.accessPoints[1], {
    mac: "001122334456",
    radios: { "2G": { channel: null }, "5G": { channel: 36 }, "6G": { enabled: false } },
  });
});

test("it is the same as Windows saves it", () => {
  const text = wlan("psk: 00012345").replace("ssid: a", "ssid: Café");
  const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
  assert.deepEqual([read(windows), read(Buffer.from(windows, "utf16le"))], [
    read(text),
    read(text),
  ]);
});

const FAULTS = [
  [wlan("vlan: twenty"), /^line 4, wlans.0.vlan: must be a whole number/],
  [wlan("hiden: true"), /^line 4, wlans.0.hiden: is not a known field/],
  [wlan("psk: hush"), /^line 4, wlans.0.psk: must be 8 to 63/],
  [wlan("psk: !hush-hush"), /^line 4: A value that starts with ! is a tag/],
  [wlan("psk: *hush-hush"), /^line 4: A value that starts with \* is an alias/],
  [wlan("psk: &hush-hush"), /^line 4: A value that starts with & is an anchor/],
  [wlan("psk: @hush-hush"), /^line 4: A value starts with a character/],
  [wlan("psk: hush: hush"), /^line 4: A value has ": "/],
  [wlan('psk: "hush\\qhush"'), /^line 4: A backslash/],
  [wlan("psk: !env HOME"), /^line 4: Only `airledger apply`/],
  [wlan("psk: ${hush_hush}"), /^line 4: A variable is written !env NAME/],
  [wlan("psk: hush-hush #hush"), /^line 4: A value ends at " #"/],
  ["wlans: [{ ssid: a, psk: hush-hush,hush }]", /^line 1: Between { and }, a comma ends a value/],
  [wlan(`psk: \${${"a".repeat(3_000_000)}`), /^line 4, wlans.0.psk: must be 8 to 63/],
  [wlan("ssid: b"), /^line 4: This key is given twice/],
  ["zones:\n\t- name: a\n", /^line 2: .*not tabs/],
  ["zones: []\n---\nrooms: []\n", /second document/],
  ["version: 2\n", /must be 1/],
  ["", /must be a mapping/],
  ["[".repeat(100_000), /^line 1: /],
  [
    Array.from({ length: 12 }, (_, n) => `a${n}: &a${n} [${n ? `*a${n - 1},`.repeat(9) : "x"}]`)
      .join("\n"),
    /aliases expand too far/,
  ],
];

test("a fault names its line and its cause, and quotes no secret", () => {
  for (const [text, message] of FAULTS) {
    assert.throws(() => read(text), (error) => {
      assert.equal(error.name, "Refusal", error.stack);
      assert.match(error.message, message);
      assert.doesNotMatch(error.message, /hush/);
      return true;
    });
  }
});

test("a variable's value goes in whole, whatever it holds, and lines keep their numbers", () => {
  const PSK = `a "b" \\ #c: 'd'`;
  const text = withVariables(`# !env X\n${wlan("psk: !env PSK # !env Y")}`, { PSK });
  assert.deepEqual([read(text).wlans[0].psk, text.split("\n").length], [PSK, 6]);
  assert.throws(
    () => withVariables(wlan("psk: !env PSK"), {}),
    /line 4: The variable PSK is not set/,
  );
});

test("what is written reads as the same text under every YAML version", () => {
  const rooms = ["NO", "007", "null", "1:30", "1e3", "a: b", "#1", "*", "yes", "~", "- x", "a, b"];
  const site = { rooms, roomAccounts: [{ name: "a", rooms }] };
  for (const version of ["1.1", "1.2"]) assert.deepEqual(parse(writeSite(site), { version }), site);
  assert.deepEqual(read(writeSite(site)).roomAccounts, site.roomAccounts);
});

test("blocks that nest too deeply for the stack are refused", () => {
  assert.throws(() => read(`zones:\n  ${"- ".repeat(20_000)}a\nrooms: []\n`), /nests too deeply/);
});

test.run();
