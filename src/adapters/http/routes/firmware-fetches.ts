import { z } from "zod";
import { cancelFetch, requestFetch } from "../../../app/firmware/fetcher.ts";
import { acquire, listReleases, ReleaseView } from "../../../app/firmware/releases.ts";
import type { Catalogue } from "../../../app/ports/firmware.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { found } from "../../../domain/shared/errors.ts";
import { Compatibility, StatedFacts, Version, WebUrl } from "../../../domain/firmware/input.ts";
import { trainOf } from "../../../domain/firmware/version.ts";
import { FetchView } from "../../../projections/firmware/views.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { Id } from "./kpi-query.ts";

const params = z.object({ id: Id });

const CatalogueQuery = PageQuery.extend({
  cursor: z.string().max(300).optional(),
  train: Version.transform(trainOf).optional().describe("Such as 4.0.0"),
  model: Compatibility.optional(),
  featureBuilds: z.stringbool().default(false).describe("Show candidates and branches' builds too"),
});

export function addFetchReadings(api: Api): void {
  api.addReading({
    route: "GET /firmware-fetches",
    id: "listFirmwareFetches",
    summary: "List fetches, oldest first",
    query: PageQuery,
    returns: pageOf(FetchView),
  }, ({ query, models }) => paginate(models.firmware.fetches, query, (fetch) => fetch));

  api.addReading({
    route: "GET /firmware-fetches/{id}",
    id: "getFirmwareFetch",
    summary: "Show a fetch's progress",
    params,
    returns: FetchView,
  }, ({ params, models }) => found(models.firmware.fetches, params.id, "fetch"));
}

export function addFetchRoutes(api: Api, services: Services, catalogue: Catalogue): void {
  const { fetches } = services.ledger.models.firmware;
  const show = (id: string): FetchView => found(fetches, id, "fetch");
  const starts = { role: "administrator", returns: FetchView, status: 202 } as const;

  api.add(
    {
      route: "POST /firmware-fetches",
      id: "fetchFirmware",
      summary: "Have the controller download an image into the library",
      ...starts,
      body: StatedFacts.extend({ url: WebUrl }),
    },
    async ({ body: { url, ...stated }, origin }) =>
      show(await requestFetch(services, url, { by: "operator", ...stated }, origin)),
  );

  api.add({
    route: "POST /firmware-fetches/{id}/cancel",
    id: "cancelFirmwareFetch",
    summary: "Stop a fetch",
    role: "administrator",
    params,
    returns: FetchView,
  }, async ({ params: { id }, origin }) => {
    await cancelFetch(services, id, origin);
    return show(id);
  });

  api.add({
    route: "GET /firmware-catalogue",
    id: "listReleases",
    summary: "List what the release catalogue offers, by name. It is read every 10 minutes at most",
    role: "auditor",
    query: CatalogueQuery,
    returns: pageOf(ReleaseView),
  }, async ({ query }) => {
    const releases = await listReleases(services, catalogue, query);
    return paginate(
      releases.map((release) => [release.image, release]),
      query,
      (release) => release,
    );
  });

  api.add({
    route: "POST /firmware-catalogue/acquire",
    id: "acquireRelease",
    summary: "Fetch one of the catalogue's images into the library",
    ...starts,
    body: z.strictObject({ image: z.string().max(300) }),
  }, async ({ body, origin }) => show(await acquire(services, catalogue, body.image, origin)));
}
