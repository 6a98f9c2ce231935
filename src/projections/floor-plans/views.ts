import { z } from "zod";
import { sortedBy } from "../../domain/shared/decider.ts";
import { found } from "../../domain/shared/errors.ts";
import { imageOf } from "../../domain/floor-plans/decider.ts";
import { Image } from "../../domain/floor-plans/events.ts";
import { placementsOn } from "../../domain/floor-plans/state.ts";
import type { Models } from "../models/models.ts";

const Placed = z.object({
  serial: z.string(),
  name: z.string().nullable(),
  x: z.number(),
  y: z.number(),
});

export const FloorPlanView = z.object({
  id: z.string(),
  name: z.string(),
  image: Image.omit({ fileId: true }).nullable(),
  metersPerPixel: z.number().nullable(),
  accessPoints: z.array(Placed),
}).meta({ id: "FloorPlan" });
export type FloorPlanView = z.infer<typeof FloorPlanView>;

export function floorPlanView({ floorPlans, network }: Models, id: string): FloorPlanView {
  const placed = placementsOn(floorPlans, id).flatMap(([serial, { x, y }]) => {
    const accessPoint = network.accessPoints.get(serial);
    return accessPoint ? [{ serial, name: accessPoint.name, x, y }] : [];
  });
  return {
    ...found(floorPlans.plans, id, "floor plan"),
    accessPoints: sortedBy(placed, ({ serial }) => serial),
  };
}

export const HEATMAP_UNITS = {
  clientCount: "clients",
  snr: "dB",
  rssi: "dBm",
  noiseFloor: "dBm",
  channelUtilization: "%",
} as const;
export const HeatmapMetric = z.enum(Object.keys(HEATMAP_UNITS) as [keyof typeof HEATMAP_UNITS]);

/** What an AP measures says little about a place further away than this. */
const REACH_METERS = 20;
const CELLS_ON_LONG_SIDE = 64;

export const Heatmap = z.object({
  metric: HeatmapMetric,
  unit: z.string(),
  min: z.number().nullable(),
  max: z.number().nullable(),
  points: z.array(Placed.extend({ value: z.number().nullable() })).describe("Measured, at each AP"),
  grid: z.object({
    cellPixels: z.number(),
    rows: z.array(z.array(z.number().nullable()))
      .describe(`Interpolated, from the top left. Null over ${REACH_METERS} m from every AP`),
  }).nullable().describe("Null until the plan has a scale"),
}).meta({ id: "Heatmap" });
export type Heatmap = z.infer<typeof Heatmap>;

/** Inverse-distance weighting, with weights that fall to nothing at the reach. */
function interpolate(
  points: Heatmap["points"],
  x: number,
  y: number,
  reach: number,
): number | null {
  let sum = 0;
  let weights = 0;
  for (const point of points) {
    const distance = Math.max(Math.hypot(point.x - x, point.y - y), 1e-3);
    if (point.value === null || distance >= reach) continue;
    const weight = ((reach - distance) / distance) ** 2;
    sum += weight * point.value;
    weights += weight;
  }
  return weights > 0 ? Math.round(sum / weights * 10) / 10 : null;
}

export function heatmap(
  models: Models,
  id: string,
  metric: Heatmap["metric"],
  values: Map<string, number | null>,
): Heatmap {
  const { width, height } = imageOf(found(models.floorPlans.plans, id, "floor plan"));
  const { accessPoints, metersPerPixel } = floorPlanView(models, id);
  const points = accessPoints.map((placed) => ({
    ...placed,
    value: values.get(placed.serial) ?? null,
  }));
  const known = points.flatMap(({ value }) => value ?? []).sort((a, b) => a - b);
  const cellPixels = Math.max(width, height) / CELLS_ON_LONG_SIDE;
  const centres = (pixels: number): number[] =>
    Array.from(
      { length: Math.ceil(pixels / cellPixels - 1e-9) },
      (_, cell) => (cell + 0.5) * cellPixels,
    );
  const grid = metersPerPixel === null ? null : {
    cellPixels,
    rows: centres(height).map((y) =>
      centres(width).map((x) => interpolate(points, x, y, REACH_METERS / metersPerPixel))
    ),
  };
  return {
    metric,
    unit: HEATMAP_UNITS[metric],
    min: known[0] ?? null,
    max: known.at(-1) ?? null,
    points,
    grid,
  };
}
