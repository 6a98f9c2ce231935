import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import { type Band, BANDS } from "../../domain/band.ts";
import type { RadioSettings } from "../../domain/network/model.ts";
import type { RadioConfig } from "./config.ts";

/** Widest first. These suit dense sites, where narrow channels leave more to choose from. */
const WIDTHS: Record<Band, number[]> = { "2G": [20], "5G": [40, 20], "6G": [80, 40, 20] };

/** Newest first. Boards list VHT on 2G, where the standard has none. */
const MODES: Record<Band, string[]> = {
  "2G": ["EHT", "HE", "HT"],
  "5G": ["EHT", "HE", "VHT", "HT"],
  "6G": ["EHT", "HE"],
};

/** An AP answers an unsupported pair by taking its widest mode, so one is always chosen here. */
function bestModeAndWidth(band: Band, radios: Capabilities["radios"]): [string, number] | null {
  for (const width of WIDTHS[band]) {
    // One entry configures every radio in the band, so it must suit them all.
    const mode = MODES[band].find((mode) =>
      radios.every((radio) => radio.htModes.includes(`${mode}${width}`))
    );
    if (mode) return [mode, width];
  }
  return null;
}

export interface RadioInput {
  capabilities: Capabilities;
  settings: RadioSettings;
  country: string | null;
}

/** A radio is disabled by leaving it out: releases before v4.1 ignore `enable: false`. */
export function renderRadios(
  { capabilities, settings, country }: RadioInput,
  notes: string[],
): RadioConfig[] {
  return BANDS.flatMap((band): RadioConfig[] => {
    const radios = capabilities.radios.filter((radio) => radio.bands.includes(band));
    if (radios.length === 0) return [];
    if (!settings[band]?.enabled) {
      notes.push(`The ${band} radio is disabled`);
      return [];
    }
    const best = bestModeAndWidth(band, radios);
    if (!best) {
      notes.push(`The ${band} radio stays off: it reports no usable channel mode`);
      return [];
    }
    const [mode, width] = best;
    if (width !== WIDTHS[band][0]) notes.push(`The ${band} radio is limited to ${width} MHz`);
    return [{
      band,
      ...country && { country },
      channel: "auto",
      "channel-mode": mode,
      "channel-width": width,
    }];
  });
}
