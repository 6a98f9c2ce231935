import { z } from "zod";
import { RESOLUTIONS } from "../../../domain/kpis/tiers.ts";

export const Instant = z.iso.datetime({
  offset: true,
  error: "must be a time with seconds and a zone, like 2026-01-31T09:00:00Z. In a URL, + is %2B",
});

export const SpanQuery = z.strictObject({
  from: Instant.describe("Defaults to a day before `to`"),
  to: Instant.describe("Defaults to now"),
}).partial();

export const SeriesQuery = SpanQuery.extend({
  resolution: z.enum(RESOLUTIONS).optional().describe("Otherwise it follows from the range"),
  metrics: z.string().max(400).optional().describe("Names, with commas. Defaults to all"),
});

export const Id = z.string().max(64);
