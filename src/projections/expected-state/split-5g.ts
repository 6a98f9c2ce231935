import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import { isAtLeast, type Release, releaseOf } from "../../domain/access-point/release.ts";
import type { SsidConfig } from "./config.ts";

/** From here on the AP names its UCI sections by band, so two 5 GHz radios share one name. */
const SECTIONS_BY_BAND: Release = [4, 2, 1];

const LAST_LOWER_CHANNEL = 68;

function half({ channels }: Capabilities["radios"][number]): string {
  if (channels.every((channel) => channel <= LAST_LOWER_CHANNEL)) return "lower";
  return channels.every((channel) => channel > LAST_LOWER_CHANNEL) ? "upper" : "both";
}

/** Whether each 5 GHz SSID must be sent once for each radio in order to reach both. */
export function needsSplitSsids(
  { radios }: Capabilities,
  firmware: string | null,
  notes: string[],
): boolean {
  const halves = radios.filter(({ bands }) => bands.includes("5G")).map(half).sort();
  const release = releaseOf(firmware);
  if (halves.length < 2 || (release && !isAtLeast(release, SECTIONS_BY_BAND))) return false;
  // On an earlier release the split would broadcast each SSID several times.
  if (release && halves.join() === "lower,upper") return true;
  notes.push("This firmware may broadcast on only one of the AP's 5 GHz radios");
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
