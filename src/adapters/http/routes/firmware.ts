import { z } from "zod";
import { addImage, deleteImage } from "../../../app/firmware/library.ts";
import type { ReceiveImage } from "../../../app/ports/firmware.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Compatibility, StatedFacts, Version } from "../../../domain/firmware/input.ts";
import { validated } from "../../../domain/shared/validation.ts";
import { FirmwareView, firmwareView } from "../../../projections/firmware/views.ts";
import type { Api } from "../api.ts";
import { imageResponse } from "../image-response.ts";
import { readUpload } from "../image-upload.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { Id } from "./kpi-query.ts";

const params = z.object({ id: Id });

export function addFirmwareReadings(api: Api): void {
  api.addReading({
    route: "GET /firmware",
    id: "listFirmware",
    summary: "List the firmware images in the library, oldest first",
    query: PageQuery.extend({ model: Compatibility.optional() }),
    returns: pageOf(FirmwareView),
  }, ({ query, models }) => {
    const rows = models.firmware.images.entries()
      .filter(([, image]) => !query.model || image.compatibilities.includes(query.model));
    return paginate(rows, query, ({ id }) => firmwareView(models, id));
  });

  api.addReading({
    route: "GET /firmware/{id}",
    id: "getFirmware",
    summary: "Show an image, and where its model and version were read",
    params,
    returns: FirmwareView,
  }, ({ params, models }) => firmwareView(models, params.id));
}

export function addFirmwareRoutes(api: Api, services: Services, receive: ReceiveImage): void {
  const { ledger } = services;
  const show = (id: string): FirmwareView => firmwareView(ledger.models, id);

  api.add({
    route: "POST /firmware",
    id: "uploadFirmware",
    summary: "Upload an image. One that is stored already is given as it is",
    role: "operator",
    form: StatedFacts.extend({ file: z.string().meta({ format: "binary" }) }),
    returns: FirmwareView,
    status: 201,
  }, async ({ context, origin }) => {
    await using upload = await readUpload(context, receive);
    const claims = { by: "operator" as const, ...validated(StatedFacts, upload.fields, "form") };
    return show(await addImage(services, upload.image, upload.fileName, claims, origin));
  });

  api.add({
    route: "PATCH /firmware/{id}",
    id: "changeFirmware",
    summary: "State the version of an image whose root filesystem could not be read",
    role: "operator",
    params,
    body: z.strictObject({ version: Version }),
    returns: FirmwareView,
  }, async ({ params: { id }, body, origin }) => {
    await ledger.execute("firmware", { type: "StateVersion", id, ...body }, origin);
    return show(id);
  });

  api.add({
    route: "DELETE /firmware/{id}",
    id: "deleteFirmware",
    summary: "Delete an image that is not in use",
    role: "operator",
    params,
  }, ({ params, origin }) => deleteImage(services, params.id, origin));

  api.add({
    route: "GET /firmware/{id}/file",
    id: "downloadFirmware",
    summary: "Download an image",
    role: "auditor",
    params,
    streams: "application/octet-stream",
  }, ({ params, context }) => imageResponse(services, show(params.id), context.req.raw));
}
