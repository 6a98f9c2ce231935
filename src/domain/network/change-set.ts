import { MAX_FAULTS, Refusal } from "../shared/errors.ts";
import { OverlayMap } from "../shared/overlay-map.ts";
import { decideEdit, type NetworkEdit } from "./commands.ts";
import { Consistency } from "./consistency.ts";
import type { NetworkEvent } from "./events.ts";
import { evolve, type NetworkState } from "./state.ts";

export interface EditFault {
  /** Of the edit at fault. */
  index: number;
  refusal: Refusal;
}

/** Reads as its first fault. Whoever knows where the edits came from can list them all. */
export class RefusedEdits extends Refusal {
  constructor(readonly faults: EditFault[]) {
    const { kind, message, details } = faults[0]!.refusal;
    super(kind, message, details);
  }
}

export interface Rehearsal {
  /** For each edit. */
  events: NetworkEvent[][];
  after: NetworkState;
}

/** Runs a step for each item, and refuses with the faults of all that fail. */
export function forEachEdit<Item, Result>(items: Item[], step: (item: Item) => Result): Result[] {
  const faults: EditFault[] = [];
  const results = items.flatMap((item, index) => {
    try {
      return faults.length < MAX_FAULTS ? [step(item)] : [];
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      faults.push({ index, refusal });
      return [];
    }
  });
  if (faults.length > 0) throw new RefusedEdits(faults);
  return results;
}

/** Works out what a group of edits would do, and changes nothing. */
export function rehearse(state: NetworkState, edits: NetworkEdit[]): Rehearsal {
  const tables = Object.entries(state).map(([name, table]) => [name, new OverlayMap(table)]);
  const after: NetworkState = Object.fromEntries(tables);
  const events = forEachEdit(edits, (edit) => {
    const caused = decideEdit(after, edit);
    for (const event of caused) evolve(after, event, "");
    return caused;
  });
  const consistency = new Consistency(state, after);
  forEachEdit(events, (caused) => caused.forEach((event) => consistency.check(event)));
  return { events, after };
}
