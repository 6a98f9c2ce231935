// The power class of a 6 GHz radio. Firmware takes very low power unless it is sent another.
import type { RadioConfig } from "../ucentral/config.ts";
import type { Explanation } from "./explanation.ts";
import type { Intent } from "./intent.ts";

const FIELD = "radios.6G.powerClass";

const OUTDOORS = "The 6G radio runs at very low power, since the zone is outdoors. " +
  "Many countries allow no fixed 6 GHz AP outdoors without AFC; disable the radio there";

const IN_THE_US = "The 6G radio runs at very low power: in the US, the firmware refuses any " +
  "other class without an AFC service";

export function renderPowerClass(
  { zone, wlans }: Intent,
  country: string | null,
  explanation: Explanation,
): Pick<RadioConfig, "he-6ghz-settings"> {
  const indoors = zone.environment === "indoor";
  explanation.choose(FIELD, { zone: indoors ? "low-power-indoor" : "very-low-power" });
  // An AP that names no country is in the US.
  if (indoors && country !== null && country !== "US") {
    return { "he-6ghz-settings": { "power-type": "indoor-power-indoor" } };
  }
  const broadcasts = wlans.some(({ bands }) => bands.includes("6G"));
  if (indoors) explanation.lower(FIELD, "very-low-power", broadcasts ? IN_THE_US : null);
  else if (broadcasts) explanation.note(OUTDOORS);
  return {};
}
