import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import { releaseOf } from "../../domain/access-point/release.ts";
import { BANDS } from "../../domain/shared/band.ts";
import { found } from "../../domain/shared/errors.ts";
import { fingerprint } from "../../domain/shared/fingerprint.ts";
import { agentRepairs } from "../agent/presence.ts";
import { directOnly, isDirect } from "../gateways/membership.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { arrange } from "./arrangement.ts";
import { renderBusyChannelPolicy } from "./busy-channel.ts";
import type { Config, RadioConfig, RadioName } from "../ucentral/config.ts";
import { type Effective, Explanation } from "./explanation.ts";
import { intentFor } from "./intent.ts";
import type { Unit } from "../ucentral/unit.ts";
import { renderInterfaces } from "./interfaces.ts";
import { NO_LAYOUT } from "../ucentral/layout.ts";
import { renderRadios } from "./radios.ts";
import { whyVlanIsAtRisk } from "./shared-vlans.ts";
import { needsSplitSsids } from "./split-5g.ts";
import { chooseUplinkMtu, tunnelCommands, uplinkCommands, whyPacketsAreLost } from "./tunnels.ts";
import type { Zone } from "../../domain/network/kinds/zone.ts";

export type Hazard = "vlan-at-risk" | "gre-mtu";

export interface ExpectedConfig {
  /** Without its uuid, which is chosen when it is sent. Secrets are sealed. */
  config: Config;
  /** Changes exactly when the AP needs a push. */
  fingerprint: string;
  /** Where the result is less than what was asked for, and why. */
  notes: string[];
  /** What the board cannot do, whatever is set. */
  boardNotes: string[];
  /** How the firmware's faults cost clients their service here. Each is among the `notes`. */
  hazards: Record<Hazard, string | null>;
  /** The radios that have an SSID. An AP leaves the others out of its reports. */
  broadcasting: RadioName[];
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
  wanPorts: ["eth0"],
};

function renderServices(
  zone: Zone,
  radios: RadioConfig[],
  unit: Unit,
  explanation: Explanation,
): Config["services"] {
  const servers = explanation
    .choose("ntpServers", { zone: zone.ntpServers.length > 0 ? zone.ntpServers : null });
  const rrm = explanation.choose("rrm", { zone: zone.rrm });
  return {
    // Through v4.2.7, password login turns off unless this is sent.
    ssh: { port: 22, "password-authentication": true },
    lldp: {},
    ...servers && { ntp: { servers } },
    ...rrm && renderBusyChannelPolicy(radios, unit, explanation),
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
  const unit = { capabilities, release };
  const uplinkMtu = chooseUplinkMtu(zone, unit, explanation);
  const context = { activeBands, split5G, rrm: zone.rrm, release, uplinkMtu };
  const wanted = renderInterfaces(intent, context, explanation);
  const layout = models.layouts.get(serial) ?? NO_LAYOUT;
  const { interfaces, commands, bands, spares } = arrange(wanted, layout, unit);
  if (spares.length > 0) {
    explanation.note(
      `On ${[...new Set(spares)].join(", ")}, a hidden SSID that admits nobody stands in for a ` +
        "removed one, so that the others run on. The next new SSID there takes its place",
    );
  }
  const raw = [
    ...uplinkCommands(uplinkMtu, unit),
    ...tunnelCommands(interfaces, zone.greMtu),
    ...commands,
  ];
  const dnsCheck = explanation.choose("dnsCheck", { zone: zone.dnsCheck });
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
    interfaces,
    // Through v4.2.7, leaving either report out stops it.
    metrics: {
      statistics: { interval: REPORT_INTERVAL_SECONDS, types: ["ssids", "lldp", "clients"] },
      health: { interval: REPORT_INTERVAL_SECONDS, ...!dnsCheck && { "dns-remote": false } },
    },
    services: renderServices(zone, radios, unit, explanation),
    ...raw.length > 0 && { "config-raw": raw },
  };
  const repairs = agentRepairs(models, serial);
  const hazards = {
    "vlan-at-risk": repairs.includes("vlans") ? null : whyVlanIsAtRisk(wanted, unit),
    "gre-mtu": whyPacketsAreLost(wanted, zone, unit, repairs.includes("fragments")),
  };
  for (const hazard of Object.values(hazards)) if (hazard) explanation.note(hazard);
  const broadcasting = radios.map(({ band }) => band)
    .filter((name) => bands.some((band) => name.startsWith(band)));
  const { notes, boardNotes, effective } = explanation;
  // An AP that is adopted again is always pushed to: anything may have happened to it meanwhile.
  const content = [accessPoint.registrationId, config];
  const explained = { notes, boardNotes, hazards, broadcasting, effective };
  return { config, fingerprint: fingerprint(content), ...explained };
}
