import { z } from "zod";
import type { Decider } from "../shared/decider.ts";
import { conflict, found, invalid, Refusal } from "../shared/errors.ts";
import { nameKey } from "../network/lookups.ts";
import { Name, quoted } from "../shared/text.ts";
import type { FloorPlanEvent, Image } from "./events.ts";
import { evolve, type FloorPlan, type FloorPlansState, initial, placementsOn } from "./state.ts";

const MAX_PLANS = 1_000;
const MAX_PLACEMENTS = 1_000;

export const Point = z.strictObject({ x: z.number().min(0), y: z.number().min(0) })
  .describe("In pixels, from the top left of the image");
export type Point = z.infer<typeof Point>;

export const FloorPlanChanges = z.strictObject({
  name: Name,
  metersPerPixel: z.number().min(0.0001).max(100),
  scale: z.strictObject({ from: Point, to: Point, meters: z.number().min(0.1).max(10_000) })
    .describe("In place of `metersPerPixel`: two points, and how far apart they are"),
}).partial();
export type FloorPlanChanges = z.infer<typeof FloorPlanChanges>;

export type FloorPlanCommand =
  | { type: "CreateFloorPlan"; id: string; name: string }
  | { type: "ChangeFloorPlan"; id: string; changes: FloorPlanChanges }
  | { type: "SetImage"; id: string; image: Image }
  | { type: "DeleteFloorPlan"; id: string }
  | { type: "PlaceAccessPoint"; id: string; serial: string; point: Point }
  | { type: "UnplaceAccessPoint"; id: string; serial: string };

function requireUniqueName({ plans }: FloorPlansState, id: string, name: string): void {
  if (plans.values().some((plan) => plan.id !== id && nameKey(plan.name) === nameKey(name))) {
    throw conflict("name", `A floor plan named ${quoted(name)} already exists`);
  }
}

export function imageOf({ image, name }: FloorPlan): Image {
  if (image) return image;
  throw new Refusal("conflict", `Floor plan ${quoted(name)} has no image yet`);
}

function requireOnImage(plan: FloorPlan, { x, y }: Point, field = ""): void {
  const { width, height } = imageOf(plan);
  if (x <= width && y <= height) return;
  throw invalid(
    field + (x > width ? "x" : "y"),
    `That is outside the image of ${width} by ${height} pixels`,
  );
}

function scaleOf(plan: FloorPlan, { metersPerPixel, scale }: FloorPlanChanges): number | undefined {
  if (!scale) return metersPerPixel;
  if (metersPerPixel) throw invalid("scale", "Give scale or metersPerPixel, not both");
  for (const end of ["from", "to"] as const) requireOnImage(plan, scale[end], `scale.${end}.`);
  const pixels = Math.hypot(scale.to.x - scale.from.x, scale.to.y - scale.from.y);
  if (pixels < 1) throw invalid("scale", "The two points must be at least a pixel apart");
  return scale.meters / pixels;
}

function change(
  state: FloorPlansState,
  plan: FloorPlan,
  changes: FloorPlanChanges,
): FloorPlanEvent[] {
  const { id } = plan;
  const { name = plan.name } = changes;
  const metersPerPixel = scaleOf(plan, changes);
  requireUniqueName(state, id, name);
  const events: FloorPlanEvent[] = name === plan.name
    ? []
    : [{ type: "FloorPlanRenamed", data: { id, name } }];
  if (!metersPerPixel || metersPerPixel === plan.metersPerPixel) return events;
  imageOf(plan);
  return [...events, { type: "FloorPlanScaleSet", data: { id, metersPerPixel } }];
}

function decide(state: FloorPlansState, command: FloorPlanCommand): FloorPlanEvent[] {
  const { id } = command;
  if (command.type === "CreateFloorPlan") {
    if (state.plans.size >= MAX_PLANS) {
      throw new Refusal("conflict", `The limit of ${MAX_PLANS} floor plans is reached`);
    }
    requireUniqueName(state, id, command.name);
    return [{ type: "FloorPlanCreated", data: { id, name: command.name } }];
  }
  const plan = found(state.plans, id, "floor plan");
  switch (command.type) {
    case "ChangeFloorPlan":
      return change(state, plan, command.changes);
    case "SetImage":
      return [{ type: "FloorPlanImageSet", data: { id, image: command.image } }];
    case "DeleteFloorPlan":
      return [{ type: "FloorPlanDeleted", data: { id } }];
    case "PlaceAccessPoint": {
      const { serial, point } = command;
      requireOnImage(plan, point);
      if (placementsOn(state, id).filter(([other]) => other !== serial).length >= MAX_PLACEMENTS) {
        throw new Refusal("conflict", `A floor plan holds ${MAX_PLACEMENTS} APs`);
      }
      return [{ type: "AccessPointPlaced", data: { id, serial, ...point } }];
    }
    case "UnplaceAccessPoint": {
      const { serial } = command;
      if (state.placements.get(serial)?.planId !== id) {
        throw new Refusal("not-found", `Access point ${serial} is not on this floor plan`);
      }
      return [{ type: "AccessPointUnplaced", data: { id, serial } }];
    }
  }
}

export const floorPlans = { initial, decide, evolve } satisfies Decider<
  FloorPlansState,
  FloorPlanCommand,
  FloorPlanEvent
>;
