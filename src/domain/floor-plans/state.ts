import { emptyTables, type Tables, updateRow } from "../shared/decider.ts";
import type { FloorPlanEvent, Image } from "./events.ts";

export interface FloorPlan {
  id: string;
  name: string;
  image: Image | null;
  metersPerPixel: number | null;
}

export interface Placement {
  planId: string;
  x: number;
  y: number;
}

export interface FloorPlansState {
  plans: Map<string, FloorPlan>;
  /** By serial: an AP hangs in one place. */
  placements: Map<string, Placement>;
}

export function initial(tables: Tables = emptyTables): FloorPlansState {
  return { plans: tables("floor-plans"), placements: tables("placements") };
}

export function placementsOn({ placements }: FloorPlansState, id: string): [string, Placement][] {
  return [...placements].filter(([, { planId }]) => planId === id);
}

/** A new image is taken for the same floor at another size, so that nothing needs placing again. */
function setImage(state: FloorPlansState, id: string, image: Image): void {
  const { image: old, metersPerPixel = null } = state.plans.get(id) ?? {};
  const [across, down] = old ? [image.width / old.width, image.height / old.height] : [1, 1];
  const sameShape = Math.abs(across / down - 1) < 0.01;
  updateRow(state.plans, id, {
    image,
    metersPerPixel: sameShape ? metersPerPixel && metersPerPixel / across : null,
  });
  for (const [serial, { x, y }] of placementsOn(state, id)) {
    updateRow(state.placements, serial, { x: x * across, y: y * down });
  }
}

export function evolve(state: FloorPlansState, { type, data }: FloorPlanEvent): FloorPlansState {
  const { plans, placements } = state;
  switch (type) {
    case "FloorPlanCreated":
      plans.set(data.id, { ...data, image: null, metersPerPixel: null });
      break;
    case "FloorPlanRenamed":
    case "FloorPlanScaleSet":
      updateRow(plans, data.id, data);
      break;
    case "FloorPlanImageSet":
      setImage(state, data.id, data.image);
      break;
    case "FloorPlanDeleted":
      plans.delete(data.id);
      for (const [serial] of placementsOn(state, data.id)) placements.delete(serial);
      break;
    case "AccessPointPlaced":
      placements.set(data.serial, { planId: data.id, x: data.x, y: data.y });
      break;
    case "AccessPointUnplaced":
      placements.delete(data.serial);
      break;
    default:
      data satisfies never;
  }
  return state;
}
