import { isAtLeast, type Release } from "../../domain/access-point/release.ts";
import type { Band } from "../../domain/shared/band.ts";
import type { Encryption, Radius } from "../../domain/network/model.ts";
import { isRateLimited } from "../../domain/network/wlans.ts";
import { quoted } from "../../domain/shared/text.ts";
import type { RadiusConfig, SsidConfig } from "../ucentral/config.ts";
import type { Explanation } from "./explanation.ts";
import { splitSsid } from "./split-5g.ts";
import type { Wlan } from "../../domain/network/kinds/wlan.ts";

/** In uCentral, `wpa2` and `wpa3` mean enterprise. OWE needs PMF but no release forces it. */
const SECURITY: Record<Encryption, SsidConfig["encryption"]> = {
  open: { proto: "none", ieee80211w: "disabled" },
  owe: { proto: "owe", ieee80211w: "required" },
  wpa2: { proto: "psk2", ieee80211w: "optional" },
  "wpa2-wpa3": { proto: "sae-mixed", ieee80211w: "optional" },
  wpa3: { proto: "sae", ieee80211w: "required" },
  "wpa2-enterprise": { proto: "wpa2", ieee80211w: "optional" },
  "wpa2-wpa3-enterprise": { proto: "wpa3-mixed", ieee80211w: "optional" },
  "wpa3-enterprise": { proto: "wpa3", ieee80211w: "required" },
};

/** An AP limits both directions or neither, and takes a rate of 0 for 1 Mb/s. */
const UNLIMITED_MBPS = 10_000;

export interface SsidContext {
  activeBands: Band[];
  split5G: boolean;
  rrm: boolean;
  release: Release | null;
}

function forcesPmfOnMixed(release: Release | null): boolean {
  return release !== null && isAtLeast(release, [4, 0, 0]) && !isAtLeast(release, [4, 2, 6]);
}

const NAS_IDENTIFIER = 32;

/**
 * 802.11r finds the holder of a client's key by `nas-identifier`, which is the BSSID if left out.
 * So with fast roaming the operator's identifier is sent to RADIUS alone, as an attribute.
 */
function renderRadius(radius: Radius, roams: boolean): RadiusConfig {
  const { nasIdentifier, authentication, secondaryAuthentication, accounting } = radius;
  const attributes = roams && nasIdentifier &&
    { "request-attribute": [{ id: NAS_IDENTIFIER, value: nasIdentifier }] };
  return {
    ...nasIdentifier && !roams && { "nas-identifier": nasIdentifier },
    authentication: {
      ...authentication,
      ...secondaryAuthentication && { secondary: secondaryAuthentication },
      ...attributes,
    },
    ...accounting && {
      accounting: {
        ...accounting,
        ...radius.secondaryAccounting && { secondary: radius.secondaryAccounting },
        interval: radius.accountingIntervalSeconds,
        ...attributes,
      },
    },
  };
}

function renderSsid(wlan: Wlan, bands: Band[], rrm: boolean): SsidConfig {
  const { psk, psks, radius, roamingKey, rateLimit, macFilter } = wlan;
  return {
    name: wlan.ssid,
    "wifi-bands": bands,
    "bss-mode": "ap",
    encryption: { ...SECURITY[wlan.encryption], ...psk && { key: psk } },
    ...psks.length > 0 && {
      // Naming the WLAN's own VLAN would have the AP remove it when the key's last client leaves.
      "multi-psk": psks.map(({ psk, vlan }) => ({
        key: psk,
        ...vlan && vlan !== wlan.vlan && { "vlan-id": vlan },
      })),
    },
    ...radius && { radius: renderRadius(radius, roamingKey !== null) },
    ...wlan.hidden && { "hidden-ssid": true },
    ...wlan.clientIsolation && { "isolate-clients": true },
    ...roamingKey && { roaming: { "message-exchange": "air", "key-aes-256": roamingKey } },
    ...isRateLimited(wlan) && {
      "rate-limit": {
        "ingress-rate": rateLimit.uploadMbps ?? UNLIMITED_MBPS,
        "egress-rate": rateLimit.downloadMbps ?? UNLIMITED_MBPS,
      },
    },
    ...macFilter.macs.length > 0 &&
      { "access-control-list": { mode: macFilter.mode, "mac-address": macFilter.macs } },
    ...rrm && { rrm: { "neighbor-reporting": true } },
  };
}

/** The entries that put a WLAN on an AP: none if it has no radio for it. */
export function renderSsids(
  wlan: Wlan,
  { activeBands, split5G, rrm, release }: SsidContext,
  explanation: Explanation,
): SsidConfig[] {
  const subject = `SSID ${quoted(wlan.ssid)}`;
  // An SSID on a radio that is off would fail the AP's own health check.
  const bands = wlan.bands.filter((band) => activeBands.includes(band));
  const missing = wlan.bands.filter((band) => !bands.includes(band)).join(", ");
  if (missing) {
    explanation.note(
      `${subject} is not broadcast on ${missing}: the AP has no enabled radio there`,
    );
  }
  if (bands.length === 0) return [];
  const ssid = renderSsid(wlan, bands, rrm);
  if (wlan.encryption.startsWith("wpa2-wpa3") && forcesPmfOnMixed(release)) {
    ssid.encryption.ieee80211w = "required";
    explanation.note(`${subject} shuts out WPA2 clients without PMF: this firmware requires it`);
  }
  return split5G ? splitSsid(ssid) : [ssid];
}
