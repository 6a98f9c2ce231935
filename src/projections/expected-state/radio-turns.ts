// Keeps each BSS at its turn on its radio, which gives it its device name and its BSSID.
import type { RadioName, UciCommand } from "../ucentral/config.ts";
import type { Layout } from "../ucentral/layout.ts";
import type { Bss } from "../ucentral/sections.ts";

/** UCI takes a position beyond the end for the end. */
const LAST = "99999";

export interface Turn {
  radio: RadioName;
  /** That of the BSS that has it; null if none does. */
  place: string | null;
}

function radiosOf(items: { radio: RadioName }[]): RadioName[] {
  return [...new Set(items.map(({ radio }) => radio))].sort();
}

/** A new BSS takes a turn that has come free, or else goes last. No free turn is left at the end. */
export function turnsOf(bsses: Bss[], before: Layout): Turn[] {
  return radiosOf(bsses).flatMap((radio) => {
    const [were, are] = [before.order, bsses]
      .map((all) => all.filter((one) => one.radio === radio).map(({ place }) => place));
    const fresh = are!.filter((place) => !were!.includes(place));
    const kept = were!.map((place) => are!.includes(place) ? place : fresh.shift() ?? null);
    const places = [...kept, ...fresh];
    return places.slice(0, places.findLastIndex(Boolean) + 1).map((place) => ({ radio, place }));
  });
}

/** Moves to the end, in turn, all from the first BSS that the firmware would make too early. */
export function reorderings(bsses: Bss[], turns: Turn[]): UciCommand[] {
  return radiosOf(turns).flatMap((radio) => {
    const order = turns.filter((turn) => turn.radio === radio)
      .map(({ place }) => bsses.findIndex((bss) => bss.place === place));
    const first = order.findIndex((index, turn) => turn > 0 && index < order[turn - 1]!);
    return (first < 0 ? [] : order.slice(first)).flatMap((index) => bsses[index]!.sections)
      .map((section): UciCommand => ["reorder", section, LAST]);
  });
}
