import fc from "fast-check";
import { arbitrarySite } from "../support/arbitrary-site.ts";
import { configSchemas, fieldCaptures, tracedFrames } from "../support/devices.ts";
import { assert, suite } from "../support/harness.ts";
import { render, ssids } from "../support/rendering.ts";

const test = suite("random sites");

const FIRST_OF_BLOCK = {
  40: [36, 44, 52, 60, 100, 108, 116, 124, 132, 140, 149, 157],
  80: [36, 52, 100, 116, 132, 149],
  160: [36, 100],
};

/** What the schemas let through, and the real renderer would answer with a fallback or an error. */
function checkRadios(config, capabilities) {
  for (
    const { band, channel, "channel-mode": mode, "channel-width": width, ...radio } of config.radios
  ) {
    const phys = Object.values(capabilities.wifi).filter((phy) =>
      phy.band.includes(band.slice(0, 2)) &&
      (band.length === 2 || band.endsWith("lower") === phy.channels[0] < 100)
    );
    assert.equal(phys.length, 1);
    assert.ok(phys[0].htmode.includes(`${mode}${width}`));
    if (channel === "auto") continue;
    assert.ok(phys[0].channels.includes(channel));
    if (band.startsWith("5G") && width > 20) assert.ok(FIRST_OF_BLOCK[width].includes(channel));
    if (radio["allow-dfs"] === false) assert.ok(!phys[0].dfs_channels.includes(channel));
  }
}

function checkNetworks(config) {
  const vlans = config.interfaces.flatMap(({ vlan }) => vlan?.id ?? []);
  assert.equal(new Set(vlans).size, vlans.length);
  const tunnels = config.interfaces.flatMap(({ tunnel }) => tunnel ?? []);
  const distinct = (field) => new Set(tunnels.map((tunnel) => tunnel[field])).size;
  assert.equal(distinct("peer-address"), distinct("proto"));
  for (
    const { name, "wifi-bands": bands, encryption: { proto, key }, ...ssid } of ssids({ config })
  ) {
    assert.ok(new TextEncoder().encode(name).length <= 32);
    if (bands.includes("6G")) assert.match(proto, /^(sae|wpa3|owe)/);
    assert.equal(proto.startsWith("wpa"), "radius" in ssid);
    if (ssid.roaming) assert.doesNotMatch(proto, /none|owe/);
    if (ssid["multi-psk"]) assert.doesNotMatch(key, /[ '"\\#;]/);
  }
}

test.needing("devices")("each passes its release's schema and rules, on every known board", () => {
  const greetings = tracedFrames().map(([{ params }]) => params);
  const boards = [
    ...fieldCaptures("capabilities-"),
    ...greetings.map(({ capabilities }) => capabilities),
  ];
  const seen = new Set();
  for (const { firmware } of greetings) {
    const check = configSchemas(/TIP-(v[\d.]+)/.exec(firmware)[1]);
    assert.throws(() => check({ ...render(boards[0]).config, metricz: {} }), /additional/);
    for (const [seed, capabilities] of boards.entries()) {
      const property = fc.property(arbitrarySite, (site) => {
        const { config } = render(capabilities, { ...site, firmware });
        check(config);
        checkRadios(config, capabilities);
        checkNetworks(config);
        JSON.stringify(config, (key, part) => (seen.add(key).add(part), part));
      });
      fc.assert(property, { seed, numRuns: 40, unbiased: true });
    }
  }
  const features = ["gre", "gre6", "multi-psk", "secondary", "roaming", "rate-limit", "5G-upper"];
  assert.deepEqual([...features, "allow-dfs", "tx-power", 160].filter((one) => !seen.has(one)), []);
});

test.run();
