import { randomBytes } from "node:crypto";
import { greyPng } from "../../src/simulator/floor-plan.ts";

/** Grey noise, so the file takes about a byte for each pixel. */
export const png = (width, height) =>
  greyPng(Array.from({ length: height }, () => randomBytes(width)));
