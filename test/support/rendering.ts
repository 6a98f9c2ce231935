import fc from "fast-check";
import { readCapabilities } from "../../src/domain/access-point/capabilities.ts";
import { accessPoint } from "../../src/domain/access-point/decider.ts";
import { BANDS, perBand } from "../../src/domain/band.ts";
import { replaceParts } from "../../src/domain/json.ts";
import { network } from "../../src/domain/network/decider.ts";
import { NewWlan } from "../../src/domain/network/wlans.ts";
import { expectedConfig } from "../../src/projections/expected-state/expected-config.ts";
import { createModels } from "../../src/projections/models.ts";
import { given } from "./given.ts";

const seal = (secret) => secret && { $sealed: secret, digest: secret };

/** The configuration that a board would be sent at a site, secrets in clear, with its notes. */
export function render(reported, site = {}) {
  const { wlans = [], enabled = BANDS, country = null, name = null, firmware = null } = site;
  const serial = "903cb3bb0001";
  const radios = perBand((band) => ({ enabled: enabled.includes(band) }));
  const intent = given(
    network,
    { type: "CreateDefaults", zoneId: "z", profileId: "p" },
    { type: "ChangeZone", id: "z", changes: { country } },
    { type: "AddAccessPoint", registrationId: "r", accessPoint: { mac: serial, name } },
    { type: "ChangeAccessPoint", serial, changes: { radios } },
    { type: "ApproveAccessPoint", serial, rootPassword: seal("RootPassword") },
    ...wlans.map((wlan, index) => ({
      type: "CreateWlan",
      id: String(index).padStart(3, "0"),
      wlan: { ...NewWlan.parse(wlan), psk: seal(wlan.psk) },
    })),
  );
  const models = { ...createModels(), network: intent.state() };
  const capabilities = readCapabilities(reported);
  models.accessPoints.set(serial, { ...accessPoint.initial(), capabilities, firmware });
  const { config, notes } = expectedConfig(models, serial);
  return {
    config: replaceParts({ uuid: 1_766_000_000, ...config }, (part) => part?.$sealed),
    notes,
  };
}

const awkwardText = fc.string({
  unit: fc.constantFrom(..."aZ9 '\"\\$`;#{}%-é網😀"),
  minLength: 1,
  maxLength: 8,
});

const arbitraryWlan = fc.record({
  ssid: awkwardText.filter((ssid) => ssid.trim()),
  encryption: fc.constantFrom("open", "owe", "wpa2", "wpa2-wpa3", "wpa3"),
  psk: fc.string({ minLength: 8, maxLength: 63 }),
  bands: fc.subarray([...BANDS], { minLength: 1 }),
  vlan: fc.constantFrom(null, null, 1, 20, 100, 4050),
}).map((wlan) => wlan.encryption.startsWith("wpa") ? wlan : { ...wlan, psk: null })
  .filter(({ encryption, bands }) =>
    !bands.includes("6G") || !["open", "wpa2"].includes(encryption)
  );

export const arbitrarySite = fc.record({
  wlans: fc.uniqueArray(arbitraryWlan, {
    selector: ({ ssid }) => ssid,
    maxLength: 16,
    size: "max",
  }),
  enabled: fc.oneof(fc.constant([...BANDS]), fc.subarray([...BANDS])),
  country: fc.constantFrom(null, "US", "NO", "JP"),
  name: fc.option(awkwardText),
});
