import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import { BANDS } from "../../domain/band.ts";
import { found } from "../../domain/errors.ts";
import { fingerprint } from "../../domain/fingerprint.ts";
import { accessPointState, type Models } from "../models.ts";
import type { Config } from "./config.ts";
import { renderInterfaces } from "./interfaces.ts";
import { renderRadios } from "./radios.ts";
import { needsSplitSsids } from "./split-5g.ts";

export interface ExpectedConfig {
  /** Without its uuid, which is chosen when it is sent. Secrets are sealed. */
  config: Config;
  /** Changes exactly when the AP needs a push. */
  fingerprint: string;
  /** Where the result is less than what was asked for, and why. */
  notes: string[];
}

/** The shortest that an AP accepts. */
const REPORT_INTERVAL_SECONDS = 60;

/** Stands in for an AP that has never connected. Nothing rendered from it is sent. */
const TYPICAL_BOARD: Capabilities = {
  compatible: null,
  model: null,
  country: null,
  acceptsCompressed: false,
  radios: BANDS.map((band) => ({
    path: band,
    bands: [band],
    htModes: ["HE20", "HE40", "HE80"],
    channels: [],
    dfsChannels: [],
  })),
};

/** What an AP should run; null unless it is approved. */
export function expectedConfig(models: Models, serial: string): ExpectedConfig | null {
  const { network } = models;
  const accessPoint = network.accessPoints.get(serial);
  if (accessPoint?.approval !== "approved") return null;
  const profile = found(network.profiles, accessPoint.profileId, "profile");
  const zone = found(network.zones, profile.zoneId, "zone");
  const wlans = [...network.wlans.values().filter((wlan) => wlan.profileIds.includes(profile.id))];

  const { capabilities: reported, firmware } = accessPointState(models, serial);
  const notes = reported ? [] : ["Shown for a tri-band Wi-Fi 6 board until the AP reports its own"];
  const capabilities = reported ?? TYPICAL_BOARD;
  const country = zone.country ?? capabilities.country;
  const radios = renderRadios({ capabilities, settings: accessPoint.radios, country }, notes);
  const activeBands = radios.map(({ band }) => band);
  const split5G = activeBands.includes("5G") && needsSplitSsids(capabilities, firmware, notes);

  const config: Config = {
    unit: {
      ...accessPoint.name !== null && { name: accessPoint.name },
      "leds-active": true,
      // Through v4.2.7, a `unit` without this resets root's password to the factory one.
      "system-password": found(network.rootPasswords, serial, "root password for"),
    },
    radios,
    interfaces: renderInterfaces(wlans, { activeBands, split5G }, notes),
    // Through v4.2.7, leaving either report out stops it.
    metrics: {
      statistics: { interval: REPORT_INTERVAL_SECONDS, types: ["ssids", "lldp", "clients"] },
      health: { interval: REPORT_INTERVAL_SECONDS },
    },
    // Through v4.2.7, password login turns off unless this is sent.
    services: { ssh: { port: 22, "password-authentication": true }, lldp: {} },
  };
  // An AP that is adopted again is always pushed to: anything may have happened to it meanwhile.
  return { config, fingerprint: fingerprint([accessPoint.registrationId, config]), notes };
}
