import type { Band } from "../../domain/band.ts";
import { sortedBy } from "../../domain/decider.ts";
import type { Encryption, Wlan } from "../../domain/network/model.ts";
import type { InterfaceConfig, SsidConfig } from "./config.ts";
import { splitSsid } from "./split-5g.ts";

/** In uCentral, `wpa2` and `wpa3` mean enterprise. OWE needs PMF but no release forces it. */
const SECURITY: Record<Encryption, SsidConfig["encryption"]> = {
  open: { proto: "none", ieee80211w: "disabled" },
  owe: { proto: "owe", ieee80211w: "required" },
  wpa2: { proto: "psk2", ieee80211w: "optional" },
  "wpa2-wpa3": { proto: "sae-mixed", ieee80211w: "optional" },
  wpa3: { proto: "sae", ieee80211w: "required" },
};

const UPLINK = [{ "select-ports": ["WAN*"] }];

function renderSsid(wlan: Wlan, bands: Band[]): SsidConfig {
  return {
    name: wlan.ssid,
    "wifi-bands": bands,
    "bss-mode": "ap",
    encryption: { ...SECURITY[wlan.encryption], ...wlan.psk && { key: wlan.psk } },
  };
}

/** The untagged management interface, then one bridge for each VLAN: APs refuse a second. */
export function renderInterfaces(
  wlans: Wlan[],
  { activeBands, split5G }: { activeBands: Band[]; split5G: boolean },
  notes: string[],
): InterfaceConfig[] {
  const ssidsByVlan = new Map<number | null, SsidConfig[]>();
  for (const wlan of sortedBy(wlans, ({ id }) => id)) {
    // An SSID on a radio that is off would fail the AP's own health check.
    const bands = wlan.bands.filter((band) => activeBands.includes(band));
    const missing = wlan.bands.filter((band) => !bands.includes(band));
    if (missing.length) {
      notes.push(
        `SSID ${JSON.stringify(wlan.ssid)} is not broadcast on ${missing.join(", ")}: ` +
          "the AP has no enabled radio there",
      );
    }
    if (bands.length === 0) continue;
    const ssid = renderSsid(wlan, bands);
    const entries = split5G ? splitSsid(ssid) : [ssid];
    ssidsByVlan.set(wlan.vlan, [...ssidsByVlan.get(wlan.vlan) ?? [], ...entries]);
  }

  const untagged = ssidsByVlan.get(null);
  const vlans = [...ssidsByVlan.keys()].filter((id) => id !== null).sort((a, b) => a - b);
  return [
    {
      name: "WAN",
      role: "upstream",
      ethernet: UPLINK,
      services: ["ssh", "lldp"],
      ipv4: { addressing: "dynamic" },
      ...untagged && { ssids: untagged },
    },
    ...vlans.map((id): InterfaceConfig => ({
      name: `VLAN${id}`,
      role: "upstream",
      ethernet: UPLINK,
      vlan: { id },
      ssids: ssidsByVlan.get(id),
    })),
  ];
}
