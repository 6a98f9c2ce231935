import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import { isAtLeast, type Release } from "../../domain/access-point/release.ts";
import type { Band } from "../../domain/shared/band.ts";
import { CHANNELS, needsDfs, occupiedChannels, WIDTHS } from "../../domain/shared/channels.ts";

/** Newest first. Boards list VHT on 2G, where the standard has none. */
const MODES: Record<Band, string[]> = {
  "2G": ["EHT", "HE", "HT"],
  "5G": ["EHT", "HE", "VHT", "HT"],
  "6G": ["EHT", "HE"],
};

/** Before this, a channel above 196 fails the whole configuration. */
const ALL_6G_CHANNELS: Release = [4, 0, 0];

/** A board may list channels 12 and 13 from the country that it booted in. */
const ELEVEN_CHANNEL_COUNTRIES = ["US", "CA"];

/** The radios that one entry of a configuration sets, and the rules that they are under. */
export interface RadioGroup {
  band: Band;
  radios: Capabilities["radios"];
  dfs: boolean;
  country: string | null;
  release: Release | null;
}

export interface Fit {
  mode: string;
  width: number;
  /** Why it is narrower than asked, if it is. */
  whyNarrower: string | null;
}

function whyUnusable({ band, radios, dfs, country }: RadioGroup, channel: number): string | null {
  // A board that lists no channels says nothing against any.
  if (radios.some(({ channels }) => channels.length > 0 && !channels.includes(channel))) {
    return `the board does not list channel ${channel}`;
  }
  if (band === "2G" && channel > 11 && ELEVEN_CHANNEL_COUNTRIES.includes(country ?? "")) {
    return `${country} does not allow channel ${channel}`;
  }
  const isDfs = needsDfs(band, channel) ||
    radios.some(({ dfsChannels }) => dfsChannels.includes(channel));
  return isDfs && !dfs ? `channel ${channel} needs DFS, which is off` : null;
}

export function whyNotPinned(group: RadioGroup, channel: number): string | null {
  if (group.radios.length > 1) return "its radios cannot be set apart, and would share it";
  if (channel > 196 && !(group.release && isAtLeast(group.release, ALL_6G_CHANNELS))) {
    return "channels above 196 need firmware v4.0.0 or later";
  }
  return whyUnusable(group, channel);
}

function whyNotOn(group: RadioGroup, channel: number, width: number): string | null {
  const block = occupiedChannels(group.band, channel, width);
  if (!block) return `channel ${channel} does not start a ${width} MHz block`;
  return block.map((part) => whyUnusable(group, part)).find(Boolean) ?? null;
}

function whyNotAnywhere(group: RadioGroup, width: number): string | null {
  if (CHANNELS[group.band].some((channel) => !whyNotOn(group, channel, width))) return null;
  return `the board has no ${width} MHz channel${group.dfs ? "" : " outside DFS"}`;
}

/**
 * The widest pair of mode and width, up to `most`, that works on a channel, or on some channel if
 * that is null. Given a pair that it lacks, an AP would take its widest mode and lose the channel.
 */
export function fitWidth(group: RadioGroup, channel: number | null, most: number): Fit | string {
  const reasons: string[] = [];
  for (const width of WIDTHS[group.band].filter((width) => width <= most).reverse()) {
    const mode = MODES[group.band].find((mode) =>
      group.radios.every(({ htModes }) => htModes.includes(`${mode}${width}`))
    );
    const obstacle = !mode
      ? `the board has no ${width} MHz mode`
      : channel
      ? whyNotOn(group, channel, width)
      : whyNotAnywhere(group, width);
    if (!obstacle) return { mode: mode!, width, whyNarrower: reasons[0] ?? null };
    reasons.push(obstacle);
  }
  return reasons.at(-1)!;
}
