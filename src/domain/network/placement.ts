import { familyOf } from "../shared/addresses.ts";
import { conflict, invalid } from "../shared/errors.ts";
import { sameContent } from "../shared/fingerprint.ts";
import { quoted } from "../shared/text.ts";
import { MAX_PSKS_PER_PROFILE } from "./wlan-input.ts";
import type { Profile } from "./kinds/profile.ts";
import type { Wlan } from "./kinds/wlan.ts";

/** An AP gives up on a configuration after 60 seconds, and each MAC adds to its time. */
const MAX_FILTERED_MACS_PER_PROFILE = 512;

/** The most BSSs that the radios in OpenWiFi APs can run. */
export const MAX_WLANS_PER_BAND = 16;

function transportOf({ greGateway }: Wlan): string {
  return greGateway ? `inside GRE over ${familyOf(greGateway)}` : "on the WAN port";
}

function checkPair(wlan: Wlan, other: Wlan, place: string): void {
  const neighbour = `WLAN ${quoted(other.name)} ${place}`;
  const sameTransport = transportOf(wlan) === transportOf(other);
  if (sameTransport && wlan.greGateway !== other.greGateway) {
    throw conflict(
      "greGateway",
      `An AP has one GRE peer for ${familyOf(other.greGateway!)}, and ${neighbour} ` +
        `uses ${other.greGateway}. To move both, use one change set`,
    );
  }
  if (!sameTransport && wlan.vlan !== null && wlan.vlan === other.vlan) {
    const use = `${neighbour} has VLAN ${wlan.vlan} ${transportOf(other)}`;
    throw conflict("vlan", `An AP carries a VLAN in one place only, and ${use}`);
  }
  // A key's VLAN is on the WAN port.
  for (const [keyed, tunnelled, field] of [[wlan, other, "psks"], [other, wlan, "vlan"]] as const) {
    const key = tunnelled.greGateway &&
      keyed.psks.find(({ vlan }) => vlan && vlan === tunnelled.vlan);
    if (!key) continue;
    throw conflict(
      field,
      `An AP carries a VLAN in one place only. VLAN ${key.vlan} is on the WAN port for the key ` +
        `${quoted(key.name)}, and inside GRE for WLAN ${quoted(tunnelled.name)} ${place}`,
    );
  }
  if (wlan.ssid === other.ssid && !sameContent(wlan.rateLimit, other.rateLimit)) {
    throw conflict("rateLimit", `An AP has one rate limit for an SSID, and ${neighbour} differs`);
  }
}

/** Whether a WLAN can run on one AP beside the rest of a profile's. */
export function checkPlacement(wlan: Wlan, profile: Profile, inProfile: Wlan[]): void {
  const others = inProfile.filter((other) => other.id !== wlan.id);
  const place = `in profile ${quoted(profile.name)}`;
  for (const band of wlan.bands) {
    const sharing = others.filter((other) => other.bands.includes(band));
    if (sharing.some((other) => other.ssid === wlan.ssid)) {
      throw conflict("ssid", `SSID ${quoted(wlan.ssid)} is already broadcast on ${band} ${place}`);
    }
    if (sharing.length >= MAX_WLANS_PER_BAND) {
      const message = `There are ${MAX_WLANS_PER_BAND} WLANs on ${band} ${place}, a radio's limit`;
      throw invalid("bands", message);
    }
  }
  for (const other of others) checkPair(wlan, other, place);
  const keys = inProfile.reduce((sum, { psks }) => sum + psks.length, 0);
  if (keys > MAX_PSKS_PER_PROFILE) {
    throw invalid("psks", `There would be ${keys} keys ${place}; ${MAX_PSKS_PER_PROFILE} fit`);
  }
  const macs = inProfile.reduce((sum, { macFilter }) => sum + macFilter.macs.length, 0);
  if (macs > MAX_FILTERED_MACS_PER_PROFILE) {
    const message =
      `There would be ${macs} filtered MACs ${place}; ${MAX_FILTERED_MACS_PER_PROFILE} fit`;
    throw invalid("macFilter", message);
  }
}
