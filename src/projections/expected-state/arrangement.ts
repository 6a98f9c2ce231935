// The firmware names bridges and SSIDs by their place in a configuration, and gives out devices and
// BSSIDs in turn. So each keeps the place and the turn that it had in the last push.
import { type Band, BANDS } from "../../domain/shared/band.ts";
import { MAX_VLAN } from "../../domain/shared/input-fields.ts";
import type { InterfaceConfig, RadioName, SsidConfig, UciCommand } from "../ucentral/config.ts";
import type { Unit } from "../ucentral/unit.ts";
import type { Layout } from "../ucentral/layout.ts";
import { reorderings, turnsOf } from "./radio-turns.ts";
import { type Bss, bssesOf, hasKnownSections, placeOf } from "../ucentral/sections.ts";
import { isEmpty, placeSsids } from "./ssid-places.ts";

const UNUSED = "(unused)";
const REMOVED = "(removed)";

/** An interface with more gaps than this has them closed, which restarts its later SSIDs. */
export const MAX_EMPTY_PLACES = 16;

/** Hidden, and closed to every client. */
function closedSsid(name: string, bands: RadioName[]): SsidConfig {
  return {
    name,
    "wifi-bands": bands,
    "bss-mode": "ap",
    encryption: { proto: "owe", ieee80211w: "required" },
    "hidden-ssid": true,
    "access-control-list": { mode: "allow", "mac-address": ["00:00:00:00:00:00"] },
  };
}

/** A new interface takes the first gap, or else goes last. */
function placeInterfaces(wanted: InterfaceConfig[], before: Layout): (InterfaceConfig | null)[] {
  const places = before.interfaces
    .map(({ name }) => wanted.find((one) => one.name === name) ?? null);
  for (const bridge of wanted.filter((one) => !places.includes(one))) {
    const free = places.indexOf(null);
    places[free < 0 ? places.length : free] = bridge;
  }
  return places.slice(0, places.findLastIndex(Boolean) + 1);
}

/**
 * A gap among the interfaces is a VLAN that has no port. With no `ethernet` at all and one SSID,
 * the firmware would make no device for it, and that SSID's radio would not start.
 */
function withUnusedVlans(places: (InterfaceConfig | null)[]): InterfaceConfig[] {
  const taken = new Set(places.map((bridge) => bridge?.vlan?.id));
  let id = MAX_VLAN + 1;
  return places.map((bridge) => {
    if (bridge) return bridge;
    do id--; while (taken.has(id));
    return { name: UNUSED, role: "upstream", ethernet: [], vlan: { id } };
  });
}

/** `gaps` gets the places that are listed only to be counted, and then deleted. */
function withSsidsPlaced(
  bridge: InterfaceConfig,
  index: number,
  { before, unit, gaps }: { before: Layout; unit: Unit; gaps: Set<string> },
): InterfaceConfig {
  const earlier = before.interfaces[index];
  if (!bridge.ssids || earlier?.name !== bridge.name) return bridge;
  const places = placeSsids(bridge.ssids, earlier.slots);
  const empty = places.filter(isEmpty);
  const isOnBoard = (band: Band): boolean =>
    unit.capabilities.radios.some(({ bands }) => bands.includes(band));
  const keepsGaps = hasKnownSections(unit) && empty.length <= MAX_EMPTY_PLACES &&
    empty.flat().every(isOnBoard);
  const ssids = places.flatMap((place, slot) => {
    if (!isEmpty(place)) return place;
    if (!keepsGaps) return [];
    for (const band of place) gaps.add(placeOf(index, slot, band));
    return closedSsid(REMOVED, place);
  });
  return { ...bridge, ssids };
}

function spareSsid(radio: RadioName): SsidConfig {
  return closedSsid(UNUSED, radio.startsWith("5G-") ? ["5G", radio] : [radio]);
}

export interface Arrangement {
  interfaces: InterfaceConfig[];
  commands: UciCommand[];
  /** The bands that have an SSID on the air. */
  bands: Band[];
  /** The radio of each BSS that is on the air only to hold a turn. */
  spares: RadioName[];
}

/** Arranging again, from the layout of the result, gives the same result. */
export function arrange(wanted: InterfaceConfig[], before: Layout, unit: Unit): Arrangement {
  const gaps = new Set<string>();
  const places = placeInterfaces(wanted, before)
    .map((bridge, index) => bridge && withSsidsPlaced(bridge, index, { before, unit, gaps }));
  const onAir = (interfaces: InterfaceConfig[]): Bss[] =>
    bssesOf(interfaces, unit).filter(({ place }) => !gaps.has(place));
  const live = onAir(withUnusedVlans(places));
  const turns = hasKnownSections(unit) ? turnsOf(live, before) : [];

  // Renaming a BSS pauses its traffic, and strands its clients that have a VLAN of their own. So a
  // turn that nobody takes is held by a spare BSS, in a VLAN that leads nowhere.
  const spares = turns.filter(({ place }) => place === null);
  if (spares.length > 0 && !places.includes(null)) places.push(null);
  const interfaces = withUnusedVlans(places);
  const home = places.indexOf(null);
  for (const [slot, spare] of spares.entries()) {
    const ssid = spareSsid(spare.radio);
    (interfaces[home]!.ssids ??= []).push(ssid);
    spare.place = placeOf(home, slot, ssid["wifi-bands"][0] as Band);
  }

  const deletions = bssesOf(interfaces, unit).filter(({ place }) => gaps.has(place))
    .flatMap(({ sections }) => sections).map((section): UciCommand => ["delete", section]);
  return {
    interfaces,
    commands: [...deletions, ...reorderings(onAir(interfaces), turns)],
    bands: BANDS.filter((band) => live.some(({ radio }) => radio.startsWith(band))),
    spares: spares.map(({ radio }) => radio),
  };
}
