import fc from "fast-check";
import { BANDS, perBand } from "../../src/domain/shared/band.ts";
import { CHANNELS, WIDTHS } from "../../src/domain/shared/channels.ts";
import { Encryption } from "../../src/domain/network/model.ts";

const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const oneOf = (values) => fc.constantFrom(...values);
const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 2 }, arbitrary);

const awkwardText = fc.string({
  unit: oneOf([..."aZ9 '\"\\$`;#{}%-é網😀"]),
  minLength: 1,
  maxLength: 8,
});
const awkwardWord = fc.string({
  unit: oneOf([..."aZ09$`{}%-=&|<>()*!~,"]),
  minLength: 8,
  maxLength: 63,
});

const txPower = fc.integer({ min: 0, max: 30 });
const vlan = oneOf([null, null, 1, 20, 100, 300, 4050]);
const peer = oneOf(["192.0.2.7", "2001:db8::7"]);
const server = fc.record({
  host: oneOf(["192.0.2.20", "2001:db8::20"]),
  port: oneOf([undefined, 1024, 65535]),
  secret: awkwardWord,
});

export const arbitraryWlan = fc.record({
  ssid: awkwardText,
  encryption: oneOf([...Encryption.options, "wpa2"]),
  psk: fc.oneof(awkwardWord, fc.string({ minLength: 8, maxLength: 63 })),
  psks: rarely(
    fc.array(fc.record({ name: awkwardText, psk: awkwardWord, vlan }), { maxLength: 4 }),
  ),
  radius: fc.record({
    authentication: server,
    secondaryAuthentication: rarely(server),
    accounting: fc.option(server),
    secondaryAccounting: rarely(server),
    nasIdentifier: rarely(fc.constant("it's;a#nas")),
  }),
  bands: fc.subarray([...BANDS], { minLength: 1 }),
  vlan,
  greGateway: rarely(peer),
  hidden: fc.boolean(),
  clientIsolation: fc.boolean(),
  macFilter: fc.constantFrom({ mode: "deny", macs: [] }, {
    mode: "deny",
    macs: ["02:00:00:00:00:01"],
  }, { mode: "allow", macs: ["02:00:00:00:00:01", "02:00:00:00:00:02"] }),
  fastRoaming: rarely(fc.boolean()),
  rateLimit: rarely(some({ downloadMbps: oneOf([1, 50]), uploadMbps: oneOf([5, 10_000]) })),
}).map(({ psk, psks, radius, ...wlan }) => ({
  ...wlan,
  ...wlan.encryption.endsWith("enterprise") && { radius },
  ...wlan.encryption.match(/^wpa.*\d$/) && { psk },
  ...wlan.encryption === "wpa2" && { psks },
}));

/** For `render`. Its edits are plausible, and the controller's rules decide which are valid. */
export const arbitrarySite = fc.record({
  lenient: fc.constant(true),
  wlans: fc.array(arbitraryWlan, { maxLength: 20, size: "max" }),
  enabled: fc.oneof(fc.constant([...BANDS]), fc.subarray([...BANDS])),
  zone: some({
    country: oneOf([null, "US", "NO", "JP"]),
    dfs: fc.boolean(),
    channelWidth: some(perBand((band) => oneOf(WIDTHS[band]))),
    txPower: some(perBand(() => txPower)),
    rrm: fc.boolean(),
    environment: oneOf(["indoor", "outdoor"]),
    greMtu: oneOf([1280, 1438, 1500]),
    uplinkMtu: oneOf([1500, 1600]),
    dnsCheck: fc.boolean(),
    ntpServers: fc.subarray(["ntp.example.com", "192.0.2.123", "2001:db8::123"]),
  }),
  profile: some({ leds: oneOf(["on", "off"]), txPower: some(perBand(() => txPower)) }),
  ap: some({
    name: awkwardText,
    location: awkwardText,
    greEndpoint: rarely(oneOf(["198.51.100.9", "2001:db8::9"])),
    radios: some(perBand((band) =>
      some({
        channel: oneOf(CHANNELS[band]),
        ...band === "5G" && { secondChannel: rarely(oneOf(CHANNELS[band])) },
        width: rarely(oneOf(WIDTHS[band])),
        txPower,
      })
    )),
  }),
});
