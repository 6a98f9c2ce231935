// The firmware names bridges and SSIDs by their place in a configuration, and gives out BSSIDs in
// order. So each keeps the place that it had in the last push, and what is gone leaves a gap.
import { type Band, BANDS } from "../../domain/band.ts";
import { MAX_VLAN } from "../../domain/network/fields.ts";
import type { InterfaceConfig, SsidConfig, UciCommand } from "./config.ts";
import type { Unit } from "./intent.ts";
import type { Layout } from "./layout.ts";
import { type Bss, bssesOf, hasKnownSections, placeOf } from "./sections.ts";
import { isEmpty, placeSsids } from "./ssid-places.ts";

const UNUSED = "(unused)";

/** An interface with more gaps than this has them closed, which restarts its later SSIDs. */
export const MAX_EMPTY_PLACES = 16;

/** UCI takes a position beyond the end for the end. */
const LAST = "99999";

/** Its sections are deleted before they take effect. Should that fail, it admits nobody. */
function unusedSsid(bands: Band[]): SsidConfig {
  return {
    name: UNUSED,
    "wifi-bands": bands,
    "bss-mode": "ap",
    encryption: { proto: "owe", ieee80211w: "required" },
    "hidden-ssid": true,
    "access-control-list": { mode: "allow", "mac-address": ["00:00:00:00:00:00"] },
  };
}

/** A new interface takes the first gap, or else goes last. A gap is a VLAN that has no port. */
function placeInterfaces(wanted: InterfaceConfig[], before: Layout): InterfaceConfig[] {
  const places = before.interfaces.map(({ name }) => wanted.find((one) => one.name === name));
  for (const bridge of wanted.filter((one) => !places.includes(one))) {
    const free = places.indexOf(undefined);
    places[free < 0 ? places.length : free] = bridge;
  }
  const taken = new Set(wanted.map(({ vlan }) => vlan?.id));
  let id = MAX_VLAN + 1;
  return places.slice(0, places.findLastIndex(Boolean) + 1).map((bridge) => {
    if (bridge) return bridge;
    do id--; while (taken.has(id));
    return { name: UNUSED, role: "upstream", vlan: { id } };
  });
}

/** The order of one band's BSSs. A new one takes the turn of one that goes, or else comes last. */
function orderOn(band: Band, bsses: Bss[], before: Layout): Bss[] {
  const live = bsses.filter((bss) => bss.band === band);
  const fresh = live.filter(({ place }) => !before.order.includes(place));
  const kept = before.order.filter((place) => place.endsWith(band))
    .flatMap((place) => live.find((bss) => bss.place === place) ?? fresh.shift() ?? []);
  return [...kept, ...fresh];
}

/** Moves to the end, in turn, all from the first BSS that the firmware would make too early. */
function reorderings(bsses: Bss[], order: Bss[]): UciCommand[] {
  const first = order.findIndex((bss, turn) =>
    turn > 0 && bsses.indexOf(bss) < bsses.indexOf(order[turn - 1]!)
  );
  return (first < 0 ? [] : order.slice(first)).flatMap(({ sections }) => sections)
    .map((section) => ["reorder", section, LAST]);
}

export interface Arrangement {
  interfaces: InterfaceConfig[];
  commands: UciCommand[];
  /** The bands that have an SSID on the air. */
  bands: Band[];
}

/** Arranging again, from the layout of the result, gives the same result. */
export function arrange(wanted: InterfaceConfig[], before: Layout, unit: Unit): Arrangement {
  const isOnBoard = (band: Band): boolean =>
    unit.capabilities.radios.some(({ bands }) => bands.includes(band));
  const gaps = new Set<string>();
  const interfaces = placeInterfaces(wanted, before).map((bridge, index) => {
    const earlier = before.interfaces[index];
    if (!bridge.ssids || earlier?.name !== bridge.name) return bridge;
    const places = placeSsids(bridge.ssids, earlier.slots);
    const empty = places.filter(isEmpty);
    const keepsGaps = hasKnownSections(unit) && empty.length <= MAX_EMPTY_PLACES &&
      empty.flat().every(isOnBoard);
    const ssids = places.flatMap((place, slot) => {
      if (!isEmpty(place)) return place;
      if (!keepsGaps) return [];
      for (const band of place) gaps.add(placeOf(index, slot, band));
      return unusedSsid(place);
    });
    return { ...bridge, ssids };
  });

  const all = bssesOf(interfaces, unit);
  const live = all.filter(({ place }) => !gaps.has(place));
  const deletions = all.filter(({ place }) => gaps.has(place)).flatMap(({ sections }) => sections)
    .map((section): UciCommand => ["delete", section]);
  const moves = BANDS.flatMap((band) => reorderings(live, orderOn(band, live, before)));
  const bands = BANDS.filter((band) => live.some((bss) => bss.band === band));
  return { interfaces, commands: [...deletions, ...moves], bands };
}
