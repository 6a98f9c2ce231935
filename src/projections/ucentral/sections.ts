// How the firmware names what a configuration makes. It restarts an SSID whose names change.
import { isAtLeast, type Release } from "../../domain/access-point/release.ts";
import { type Band, BANDS } from "../../domain/shared/band.ts";
import type { InterfaceConfig, RadioName } from "./config.ts";
import type { Unit } from "./unit.ts";

/** From here on a section is named by its band, so two 5 GHz radios share one name. */
export const SECTIONS_BY_BAND: Release = [4, 2, 1];

/** One SSID on one band. */
export interface Bss {
  /** Its interface, its place there and its band, such as `2/0/5G`. */
  place: string;
  /** Its band, or the half of 5G that its entry names. */
  radio: RadioName;
  /** Its UCI sections, one for each radio of the band. Empty if `hasKnownSections` is false. */
  sections: string[];
}

export function placeOf(bridge: number, slot: number, band: Band): string {
  return `${bridge}/${slot}/${band}`;
}

export function bridgeName({ vlan }: InterfaceConfig, index: number): string {
  return `up${index}v${vlan?.id ?? 0}`;
}

/** Leaves out the halves of 5G, which only choose between two radios. */
export function wholeBands(names: RadioName[]): Band[] {
  return BANDS.filter((band) => names.includes(band));
}

export function hasKnownSections({ capabilities, release }: Unit): boolean {
  return release !== null && capabilities.radios.every(({ bands }) => bands.length <= 1);
}

/** `earlier` holds the bands of each SSID before this one in its interface. */
function suffixesOf(band: Band, bands: Band[], earlier: Band[][], unit: Unit): string[] {
  const { capabilities: { radios }, release } = unit;
  if (!release || !hasKnownSections(unit)) return [];
  const index = earlier.length;
  if (!isAtLeast(release, SECTIONS_BY_BAND)) {
    const perRadio = bands.flatMap((one) => radios.filter((radio) => radio.bands[0] === one));
    return perRadio.flatMap(({ bands }, n) => bands[0] === band ? `${index}_${n}_${index}` : []);
  }
  const count = earlier.filter((others) => others.includes(band)).length + 1;
  return [`${count}_${BANDS.indexOf(band)}_${count}`];
}

/** In the order in which the firmware makes them. */
export function bssesOf(interfaces: InterfaceConfig[], unit: Unit): Bss[] {
  return interfaces.flatMap((bridge, bridgeIndex) => {
    const bandLists = bridge.ssids?.map((ssid) => wholeBands(ssid["wifi-bands"])) ?? [];
    return bandLists.flatMap((bands, index) =>
      bands.map((band) => ({
        place: placeOf(bridgeIndex, index, band),
        radio: bridge.ssids![index]!["wifi-bands"].find((name) => name.startsWith(`${band}-`)) ??
          band,
        sections: suffixesOf(band, bands, bandLists.slice(0, index), unit)
          .map((suffix) => `wireless.${bridgeName(bridge, bridgeIndex)}_${suffix}`),
      }))
    );
  });
}
