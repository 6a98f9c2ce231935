import type { Band } from "./band.ts";

export function span(first: number, last: number, step = 4): number[] {
  return Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);
}

/** In MHz, narrowest first. */
export const WIDTHS: Record<Band, number[]> = {
  "2G": [20, 40],
  "5G": [20, 40, 80, 160],
  "6G": [20, 40, 80, 160, 320],
};

/** Channel 14 is for 802.11b alone, which APs cannot be set to. */
export const CHANNELS: Record<Band, number[]> = {
  "2G": span(1, 13, 1),
  "5G": [...span(36, 64), ...span(100, 144), ...span(149, 177)],
  "6G": span(1, 233),
};

export const CHANNEL_RANGES: Record<Band, string> = {
  "2G": "1 to 13",
  "5G": "36 to 64, 100 to 144 or 149 to 177, in steps of 4",
  "6G": "1 to 233, in steps of 4",
};

/** On 5 GHz an AP takes a wide channel only by the lowest channel of its block. */
export const WIDE_5G_CHANNELS: Record<number, number[]> = {
  40: [36, 44, 52, 60, 100, 108, 116, 124, 132, 140, 149, 157],
  80: [36, 52, 100, 116, 132, 149],
  160: [36, 100],
};

/** The 20 MHz channels that a channel takes up at a width; null if the pair does not exist. */
export function occupiedChannels(band: Band, channel: number, width: number): number[] | null {
  if (!CHANNELS[band].includes(channel) || !WIDTHS[band].includes(width)) return null;
  if (width === 20) return [channel];
  if (band === "2G") return [channel, channel < 7 ? channel + 4 : channel - 4];
  const extent = width / 5;
  if (band === "5G") {
    return WIDE_5G_CHANNELS[width]!.includes(channel) ? span(channel, channel + extent - 4) : null;
  }
  const aligned = channel - (channel - 1) % extent;
  // 320 MHz blocks come in two overlapping sets, and only the second reaches above channel 189.
  const first = width === 320 && aligned === 193 ? 161 : aligned;
  const block = span(first, first + extent - 4);
  return block.includes(channel) && block.every((part) => CHANNELS[band].includes(part))
    ? block
    : null;
}

export function needsDfs(band: Band, channel: number): boolean {
  return band === "5G" && channel >= 52 && channel <= 144;
}

export function bandOfFrequency(megahertz: number): Band | null {
  if (megahertz >= 2400 && megahertz <= 2500) return "2G";
  if (megahertz >= 4900 && megahertz < 5925) return "5G";
  return megahertz >= 5925 && megahertz <= 7125 ? "6G" : null;
}
