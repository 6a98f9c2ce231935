import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import type { Release } from "../../domain/access-point/release.ts";
import { type Band, BANDS } from "../../domain/shared/band.ts";
import { pinnedChannels } from "../../domain/network/radio-overrides.ts";
import { fitWidth, type RadioGroup, whyNotPinned } from "./channel-fit.ts";
import type { RadioConfig, RadioName } from "../ucentral/config.ts";
import type { Explanation } from "./explanation.ts";
import type { Intent } from "./intent.ts";
import { renderPowerClass } from "./power-class.ts";
import { halvesOf, LAST_LOWER_CHANNEL } from "./split-5g.ts";

interface Entry {
  name: RadioName;
  radios: Capabilities["radios"];
  channel: number | undefined;
}

/** One entry sets every radio of its band, unless the band is in two halves. */
function entriesFor(
  band: Band,
  radios: Capabilities["radios"],
  { accessPoint }: Intent,
  explanation: Explanation,
): Entry[] {
  const wanted = accessPoint.radios[band];
  const halves = band === "5G" && halvesOf(radios);
  if (!halves) {
    if (wanted?.secondChannel) {
      explanation.note(`Channel ${wanted.secondChannel} is not used: there is no second 5G radio`);
    }
    return [{ name: band, radios, channel: wanted?.channel }];
  }
  const pinned = pinnedChannels(wanted);
  const [lower, upper] = [true, false]
    .map((isLower) => pinned.find((channel) => channel <= LAST_LOWER_CHANNEL === isLower));
  return [
    { name: "5G-lower", radios: [halves.lower], channel: lower },
    { name: "5G-upper", radios: [halves.upper], channel: upper },
  ];
}

function renderRadio(
  { name, channel: pinned }: Entry,
  group: RadioGroup,
  intent: Intent,
  explanation: Explanation,
): RadioConfig[] {
  const { accessPoint, profile, zone } = intent;
  const { band, country, dfs } = group;
  const own = accessPoint.radios[band] ?? {};
  const field = `radios.${name}`;
  const radio = `The ${name} radio`;
  explanation.choose(`${field}.enabled`, { "access-point": own.enabled ?? false });
  if (!own.enabled) return [];

  let channel = explanation.choose(`${field}.channel`, { "access-point": pinned });
  const obstacle = channel && whyNotPinned(group, channel);
  if (obstacle) {
    const reason = `${radio} picks its own channel instead of ${channel}: ${obstacle}`;
    explanation.lower(`${field}.channel`, channel = null, reason);
  }
  const widths = { "access-point": own.width, zone: zone.channelWidth[band] };
  const fit = fitWidth(group, channel, explanation.choose(`${field}.width`, widths)!);
  if (typeof fit === "string") {
    explanation.lower(`${field}.enabled`, false, `${radio} stays off: ${fit}`);
    return [];
  }
  if (fit.whyNarrower) {
    const reason = `${radio} is limited to ${fit.width} MHz: ${fit.whyNarrower}`;
    explanation.lower(`${field}.width`, fit.width, reason);
  }
  explanation.choose(`${field}.mode`, { board: fit.mode });
  const txPower = explanation.choose(`${field}.txPower`, {
    "access-point": own.txPower,
    profile: profile.txPower[band],
    zone: zone.txPower[band],
  });
  return [{
    band: name,
    ...country && { country },
    channel: channel ?? "auto",
    "channel-mode": fit.mode,
    "channel-width": fit.width,
    ...band === "5G" && !dfs && { "allow-dfs": false },
    ...txPower !== null && { "tx-power": txPower },
    ...band === "6G" && renderPowerClass(intent, country, explanation),
  }];
}

/** A radio is disabled by leaving it out: releases before v4.1 ignore `enable: false`. */
export function renderRadios(
  intent: Intent,
  capabilities: Capabilities,
  release: Release | null,
  explanation: Explanation,
): RadioConfig[] {
  const { zone, accessPoint } = intent;
  const country = explanation.choose("country", {
    zone: zone.country,
    board: capabilities.country,
  });
  const dfs = explanation.choose("dfs", { zone: zone.dfs })!;
  return BANDS.flatMap((band) => {
    const radios = capabilities.radios.filter((radio) => radio.bands.includes(band));
    const { enabled, ...overrides } = accessPoint.radios[band] ?? {};
    if (radios.length === 0) {
      if (Object.keys(overrides).length > 0) {
        explanation.note(`The ${band} overrides are not used: the board has no such radio`);
      }
      return [];
    }
    if (!enabled) explanation.note(`The ${band} radio is disabled`);
    return entriesFor(band, radios, intent, explanation).flatMap((entry) => {
      const group = { band, radios: entry.radios, dfs, country, release };
      return renderRadio(entry, group, intent, explanation);
    });
  });
}
