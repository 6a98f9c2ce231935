import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import { releaseOf } from "../../domain/access-point/release.ts";
import { BANDS } from "../../domain/band.ts";
import { found } from "../../domain/errors.ts";
import { fingerprint } from "../../domain/fingerprint.ts";
import type { Zone } from "../../domain/network/model.ts";
import { directOnly, isDirect } from "../gateways/standing.ts";
import { accessPointState, type Models } from "../models.ts";
import type { Config, RadioConfig } from "./config.ts";
import { type Effective, Explanation } from "./explanation.ts";
import { intentFor } from "./intent.ts";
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
  effective: Record<string, Effective>;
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
    htModes: ["HE20", "HE40", "HE80", "HE160"],
    channels: [],
    dfsChannels: [],
  })),
};

/** Three looks in a row, 5 minutes apart, at over 85% make a radio choose its channel again. */
const LEAVE_BUSY_CHANNEL = {
  interval: 300,
  threshold: 85,
  "consecutive-threshold-breach": 3,
  algo: "acs",
};

function renderServices(
  zone: Zone,
  radios: RadioConfig[],
  explanation: Explanation,
): Config["services"] {
  const servers = explanation
    .choose("ntpServers", { zone: zone.ntpServers.length > 0 ? zone.ntpServers : null });
  const rrm = explanation.choose("rrm", { zone: zone.rrm });
  // The AP's policy covers all of its radios, and would move one that is pinned.
  const pinned = radios.some(({ channel }) => channel !== "auto");
  if (rrm && pinned) {
    explanation.note("RRM changes none of this AP's channels, since one is pinned");
  }
  return {
    // Through v4.2.7, password login turns off unless this is sent.
    ssh: { port: 22, "password-authentication": true },
    lldp: {},
    ...servers && { ntp: { servers } },
    ...rrm && !pinned && radios.length > 0 && { rrm: { chanutil: LEAVE_BUSY_CHANNEL } },
  };
}

/** What an AP should run; null unless it is approved. */
export function expectedConfig(models: Models, serial: string): ExpectedConfig | null {
  const { network } = models;
  const accessPoint = network.accessPoints.get(serial);
  if (accessPoint?.approval !== "approved") return null;
  const explanation = new Explanation();
  const dropsEndpoint = accessPoint.greEndpoint !== null && !isDirect(models, serial);
  if (dropsEndpoint) explanation.note(directOnly("A GRE endpoint of the AP's own"));
  const intent = intentFor(
    network,
    dropsEndpoint ? { ...accessPoint, greEndpoint: null } : accessPoint,
  );
  const { profile, zone } = intent;

  const { capabilities: reported, firmware } = accessPointState(models, serial);
  if (!reported) {
    explanation.note("Shown for a tri-band Wi-Fi 6 board until the AP reports its own");
  }
  const capabilities = reported ?? TYPICAL_BOARD;
  const release = releaseOf(firmware);
  const radios = renderRadios(intent, capabilities, release, explanation);
  const activeBands = BANDS.filter((band) => radios.some((radio) => radio.band.startsWith(band)));
  const split5G = activeBands.includes("5G") && needsSplitSsids(capabilities, release, explanation);
  const ssidContext = { activeBands, split5G, rrm: zone.rrm, release };
  const leds = explanation.choose("leds", {
    "access-point": accessPoint.leds,
    profile: profile.leds,
  });

  const config: Config = {
    unit: {
      ...accessPoint.name !== null && { name: accessPoint.name },
      ...accessPoint.location !== null && { location: accessPoint.location },
      "leds-active": leds === "on",
      // Through v4.2.7, a `unit` without this resets root's password to the factory one.
      "system-password": found(network.rootPasswords, serial, "root password for"),
    },
    radios,
    interfaces: renderInterfaces(intent, ssidContext, explanation),
    // Through v4.2.7, leaving either report out stops it.
    metrics: {
      statistics: { interval: REPORT_INTERVAL_SECONDS, types: ["ssids", "lldp", "clients"] },
      health: { interval: REPORT_INTERVAL_SECONDS },
    },
    services: renderServices(zone, radios, explanation),
  };
  const { notes, effective } = explanation;
  // An AP that is adopted again is always pushed to: anything may have happened to it meanwhile.
  const content = [accessPoint.registrationId, config];
  return { config, fingerprint: fingerprint(content), notes, effective };
}
