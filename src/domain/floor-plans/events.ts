import { z } from "zod";
import type { EventOf } from "../shared/event.ts";

export const Image = z.object({
  /** Names the stream that holds its bytes. */
  fileId: z.string(),
  mediaType: z.string(),
  bytes: z.int(),
  width: z.int(),
  height: z.int(),
});
export type Image = z.infer<typeof Image>;

/** In pixels, from the top left of the image. */
const Point = z.object({ x: z.number(), y: z.number() });

const id = z.string();

export const floorPlanEvents = {
  FloorPlanCreated: z.object({ id, name: z.string() }),
  FloorPlanRenamed: z.object({ id, name: z.string() }),
  FloorPlanImageSet: z.object({ id, image: Image }),
  FloorPlanScaleSet: z.object({ id, metersPerPixel: z.number() }),
  FloorPlanDeleted: z.object({ id }),
  AccessPointPlaced: Point.extend({ id, serial: z.string() }),
  AccessPointUnplaced: z.object({ id, serial: z.string() }),
};
export type FloorPlanEvent = EventOf<typeof floorPlanEvents>;

/** The part is the event's attachment. */
export const fileEvents = { FilePartStored: z.object({ offset: z.int() }) };
