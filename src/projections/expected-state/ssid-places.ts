// Keeps each SSID of an interface at its index, and at its count among the SSIDs of each band.
import type { Band } from "../../domain/shared/band.ts";
import type { RadioName, SsidConfig } from "../ucentral/config.ts";
import type { Slot } from "../ucentral/layout.ts";
import { wholeBands } from "../ucentral/sections.ts";

/** An SSID, or the bands on which its place is kept empty. */
export type Place = SsidConfig | Band[];

export function isEmpty(place: Place): place is Band[] {
  return Array.isArray(place);
}

function sharedBands({ bands }: Slot, ssid: SsidConfig): Band[] {
  return wholeBands(bands).filter((band) => ssid["wifi-bands"].includes(band));
}

/** Two WLANs may have one SSID on different bands, and one WLAN an entry for each half of 5G. */
function isSame(slot: Slot, ssid: SsidConfig): boolean {
  const isUpper = (bands: RadioName[]): boolean => bands.includes("5G-upper");
  return slot.ssid === ssid.name && isUpper(slot.bands) === isUpper(ssid["wifi-bands"]) &&
    sharedBands(slot, ssid).length > 0;
}

/** `counted` are the bands on which a later SSID would be renamed by a change here. */
function fits({ bands }: Slot, ssid: SsidConfig, counted: Band[]): boolean {
  return counted.every((band) => bands.includes(band) === ssid["wifi-bands"].includes(band));
}

/** New SSIDs take an empty place that fits, or else go last. No empty place is left at the end. */
export function placeSsids(wanted: SsidConfig[], slots: Slot[]): Place[] {
  const unplaced = new Set(wanted);
  const places: Place[] = slots.map(({ bands }) => wholeBands(bands));
  const countedAfter: Band[][] = [];
  let counted: Band[] = [];
  for (const [index, slot] of [...slots.entries()].reverse()) {
    countedAfter[index] = counted;
    const ssid = [...unplaced].find((ssid) => isSame(slot, ssid) && fits(slot, ssid, counted));
    if (!ssid) continue;
    places[index] = ssid;
    unplaced.delete(ssid);
    counted = [...counted, ...sharedBands(slot, ssid)];
  }
  for (const ssid of unplaced) {
    const free = slots.findIndex((slot, index) =>
      isEmpty(places[index]!) && fits(slot, ssid, countedAfter[index]!)
    );
    places[free < 0 ? places.length : free] = ssid;
  }
  return places.slice(0, places.findLastIndex((place) => !isEmpty(place)) + 1);
}
