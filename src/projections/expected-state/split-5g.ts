import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import { isAtLeast, type Release } from "../../domain/access-point/release.ts";
import type { SsidConfig } from "../ucentral/config.ts";
import type { Explanation } from "./explanation.ts";
import { SECTIONS_BY_BAND } from "../ucentral/sections.ts";

type Radio = Capabilities["radios"][number];

export const LAST_LOWER_CHANNEL = 68;

/** The two 5 GHz radios of a board, if it has two and each keeps to its own half of the band. */
export function halvesOf(radios: Radio[]): { lower: Radio; upper: Radio } | null {
  const [lower, upper] = [true, false].map((isLower) =>
    radios.find(({ channels }) =>
      channels.length > 0 && channels.every((channel) => channel <= LAST_LOWER_CHANNEL === isLower)
    )
  );
  return radios.length === 2 && lower && upper ? { lower, upper } : null;
}

/** Whether each 5 GHz SSID must be sent once for each radio in order to reach both. */
export function needsSplitSsids(
  capabilities: Capabilities,
  release: Release | null,
  explanation: Explanation,
): boolean {
  const radios = capabilities.radios.filter(({ bands }) => bands.includes("5G"));
  if (radios.length < 2 || (release && !isAtLeast(release, SECTIONS_BY_BAND))) return false;
  // On an earlier release the split would broadcast each SSID several times.
  if (release && halvesOf(radios)) return true;
  explanation.note("This firmware may broadcast on only one of the AP's 5 GHz radios");
  return false;
}

/** The last radio that an entry names wins its section. A half alone, with no 5G, is dropped. */
export function splitSsid(ssid: SsidConfig): SsidConfig[] {
  const bands = ssid["wifi-bands"];
  if (!bands.includes("5G")) return [ssid];
  return [
    { ...ssid, "wifi-bands": [...bands, "5G-lower"] },
    { ...ssid, "wifi-bands": ["5G", "5G-upper"] },
  ];
}
