// Where each interface and SSID stands in the configuration that an AP was last sent.
import { BANDS } from "../../domain/shared/band.ts";
import type { Config, RadioName } from "./config.ts";
import type { Unit } from "./unit.ts";
import { type Bss, bssesOf, placeOf } from "./sections.ts";

export interface Slot {
  /** Null for a place that is kept empty. */
  ssid: string | null;
  bands: RadioName[];
}

export interface Layout {
  interfaces: { name: string; slots: Slot[] }[];
  /** The BSSs on the air, in the order that the radios have them. */
  order: Pick<Bss, "place" | "radio">[];
}

export const NO_LAYOUT: Layout = { interfaces: [], order: [] };

export function layoutOf(config: Pick<Config, "interfaces" | "config-raw">, unit: Unit): Layout {
  const named = (verb: string): string[] =>
    config["config-raw"]?.flatMap(([command, path]) => command === verb ? path : []) ?? [];
  const deleted = named("delete");
  const moved = named("reorder");
  const order = bssesOf(config.interfaces, unit)
    .filter(({ sections: [section = ""] }) => !deleted.includes(section))
    .map(({ place, radio, sections: [section = ""] }) => ({
      place,
      radio,
      rank: moved.indexOf(section),
    }))
    .sort((a, b) => a.rank - b.rank).map(({ place, radio }) => ({ place, radio }));
  const onAir = new Set(order.map(({ place }) => place));
  const interfaces = config.interfaces.map(({ name, ssids = [] }, bridge) => ({
    name,
    slots: ssids.map((ssid, index) => ({
      ssid: BANDS.some((band) => onAir.has(placeOf(bridge, index, band))) ? ssid.name : null,
      bands: ssid["wifi-bands"],
    })),
  }));
  return { interfaces, order };
}
