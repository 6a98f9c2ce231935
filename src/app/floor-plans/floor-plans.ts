import pLimit from "p-limit";
import type { Band } from "../../domain/shared/band.ts";
import { found, Refusal } from "../../domain/shared/errors.ts";
import type { Image } from "../../domain/floor-plans/events.ts";
import { floorPlanView, type Heatmap, heatmap } from "../../projections/floor-plans/views.ts";
import {
  type Bucket,
  bucketOf,
  idIn,
  merged,
  type Selection,
  WHOLE,
} from "../../projections/kpis/buckets.ts";
import { GROUP, SideBySide } from "../../projections/kpis/figures.ts";
import { removeFile, storeFile } from "../files/stored-files.ts";
import { READ_CONCURRENCY } from "../kpis/kpi-log.ts";
import type { KpiQueries } from "../kpis/queries.ts";
import { rangeOf, type RangeQuery } from "../kpis/series.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Services } from "../runtime/services.ts";

export async function setImage(
  services: Services,
  id: string,
  content: Uint8Array,
  facts: Omit<Image, "fileId" | "bytes">,
  origin: Origin,
): Promise<void> {
  const { ledger } = services;
  const old = found(ledger.models.floorPlans.plans, id, "floor plan").image;
  const image = { ...await storeFile(services, content, origin), ...facts };
  await ledger.execute("floorPlans", { type: "SetImage", id, image }, origin).catch(
    async (error: unknown) => {
      // After any other failure the plan may have the image.
      if (error instanceof Refusal && error.kind === "not-found") await removeFile(services, image);
      throw error;
    },
  );
  if (old) await removeFile(services, old);
}

export async function deleteFloorPlan(
  services: Services,
  id: string,
  origin: Origin,
): Promise<void> {
  const { image } = found(services.ledger.models.floorPlans.plans, id, "floor plan");
  await services.ledger.execute("floorPlans", { type: "DeleteFloorPlan", id }, origin);
  if (image) await removeFile(services, image);
}

export interface HeatmapQuery extends RangeQuery {
  metric: Heatmap["metric"];
  band?: Band;
}

/** From each placed AP's latest report, or from the mean over a range if one is given. */
export async function heatmapOf(
  { ledger: { models }, clock }: Services,
  kpis: KpiQueries,
  id: string,
  { metric, band, ...when }: HeatmapQuery,
): Promise<Heatmap> {
  const serials = floorPlanView(models, id).accessPoints.map(({ serial }) => serial);
  const selection: Selection = band ? { kinds: ["radio"] } : { key: WHOLE };
  const range = (when.from || when.to) && rangeOf(when, clock.now());
  const latest = range ? null : await kpis.snapshotOf(serials);

  async function bucketsOf(serial: string): Promise<Bucket[]> {
    if (range) return await kpis.log.buckets(serial, range.tier, range.from, range.to, selection);
    const sample = latest?.get(serial);
    return sample ? [bucketOf(sample, selection)] : [];
  }

  const values = await pLimit(READ_CONCURRENCY).map(serials, async (serial) => {
    const together = new SideBySide();
    for (const [key, { figures }] of Object.entries(merged(0, await bucketsOf(serial)).rows)) {
      if (!band || idIn(key).startsWith(band)) together.add(figures);
    }
    return [serial, GROUP.mean(together.figures(), metric)] as const;
  });
  return heatmap(models, id, metric, new Map(values));
}
