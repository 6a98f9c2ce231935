import { z } from "zod";
import { readFile } from "../../../app/files/stored-files.ts";
import { deleteFloorPlan, heatmapOf, setImage } from "../../../app/floor-plans/floor-plans.ts";
import type { KpiQueries } from "../../../app/kpis/queries.ts";
import { newId } from "../../../app/runtime/random.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Band } from "../../../domain/shared/band.ts";
import { found } from "../../../domain/shared/errors.ts";
import { FloorPlanChanges, imageOf, Point } from "../../../domain/floor-plans/decider.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { Name } from "../../../domain/shared/text.ts";
import {
  FloorPlanView,
  floorPlanView,
  Heatmap,
  HeatmapMetric,
} from "../../../projections/floor-plans/views.ts";
import { imageFacts, MAX_IMAGE_BYTES } from "../../files/image-facts.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { Id, SpanQuery } from "./kpi-query.ts";

const params = z.object({ id: Id });
const PlacementParams = params.extend({ serial: Serial });

export function addFloorPlanReadings(api: Api): void {
  api.addReading(
    {
      route: "GET /floor-plans",
      id: "listFloorPlans",
      summary: "List floor plans",
      query: PageQuery,
      returns: pageOf(FloorPlanView),
    },
    ({ query, models }) =>
      paginate(models.floorPlans.plans, query, ({ id }) => floorPlanView(models, id)),
  );

  api.addReading({
    route: "GET /floor-plans/{id}",
    id: "getFloorPlan",
    summary: "Show a floor plan and where its APs are",
    params,
    returns: FloorPlanView,
  }, ({ params, models }) => floorPlanView(models, params.id));
}

export function addFloorPlanRoutes(api: Api, services: Services, kpis: KpiQueries): void {
  const { ledger } = services;
  const { floorPlans: { plans }, network } = ledger.models;
  const show = (id: string): FloorPlanView => floorPlanView(ledger.models, id);
  const edits = { role: "operator", returns: FloorPlanView } as const;

  api.add({
    route: "POST /floor-plans",
    id: "createFloorPlan",
    summary: "Create a floor plan. Its image comes next",
    ...edits,
    body: z.strictObject({ name: Name }),
    status: 201,
  }, async ({ body: { name }, origin }) => {
    const id = newId();
    await ledger.execute("floorPlans", { type: "CreateFloorPlan", id, name }, origin);
    return show(id);
  });

  api.add({
    route: "PATCH /floor-plans/{id}",
    id: "changeFloorPlan",
    summary: "Rename a floor plan, or set its scale",
    ...edits,
    params,
    body: FloorPlanChanges,
  }, async ({ params: { id }, body: changes, origin }) => {
    await ledger.execute("floorPlans", { type: "ChangeFloorPlan", id, changes }, origin);
    return show(id);
  });

  api.add({
    route: "DELETE /floor-plans/{id}",
    id: "deleteFloorPlan",
    summary: "Delete a floor plan and its image",
    role: "operator",
    params,
  }, ({ params, origin }) => deleteFloorPlan(services, params.id, origin));

  api.add({
    route: "PUT /floor-plans/{id}/image",
    id: "setFloorPlanImage",
    summary: "Upload a PNG, JPEG or WebP image. APs keep their places, in proportion",
    ...edits,
    params,
    uploads: "image/*",
    maxBodyBytes: MAX_IMAGE_BYTES,
  }, async ({ params: { id }, file, origin }) => {
    await setImage(services, id, file, imageFacts(file), origin);
    return show(id);
  });

  api.add({
    route: "GET /floor-plans/{id}/image",
    id: "getFloorPlanImage",
    summary: "Download the image",
    role: "auditor",
    params,
    streams: "image/*",
  }, async ({ params, context }) => {
    const image = imageOf(found(plans, params.id, "floor plan"));
    return context.body(await readFile(services, image), 200, { "Content-Type": image.mediaType });
  });

  api.add({
    route: "PUT /floor-plans/{id}/access-points/{serial}",
    id: "placeAccessPoint",
    summary: "Put an access point at a place. It leaves any other floor plan",
    ...edits,
    params: PlacementParams,
    body: Point,
  }, async ({ params: { id, serial }, body: point, origin }) => {
    found(network.accessPoints, serial, "access point");
    await ledger.execute("floorPlans", { type: "PlaceAccessPoint", id, serial, point }, origin);
    return show(id);
  });

  api.add(
    {
      route: "DELETE /floor-plans/{id}/access-points/{serial}",
      id: "unplaceAccessPoint",
      summary: "Take an access point off a floor plan",
      role: "operator",
      params: PlacementParams,
    },
    async ({ params, origin }) =>
      void await ledger.execute("floorPlans", { type: "UnplaceAccessPoint", ...params }, origin),
  );

  api.add({
    route: "GET /floor-plans/{id}/heatmap",
    id: "getHeatmap",
    summary: "Give one figure across a floor plan: now, or as the mean from `from`",
    role: "auditor",
    params,
    query: SpanQuery.extend({ metric: HeatmapMetric, band: Band.optional() }),
    returns: Heatmap,
  }, ({ params, query }) => heatmapOf(services, kpis, params.id, query));
}
