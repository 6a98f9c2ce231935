import type { KpiQueries } from "../../../app/kpis/queries.ts";
import {
  AccessPointSummary,
  accessPointSummary,
} from "../../../projections/access-point/summary.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";

export function addSummaryRoutes(
  api: Api,
  kpis: KpiQueries,
): void {
  api.addReading({
    route: "GET /access-point-summaries",
    id: "listAccessPointSummaries",
    summary: "List access points in brief, with their current load, by serial",
    query: PageQuery,
    returns: pageOf(AccessPointSummary),
    unchecked: true,
  }, async ({ query, ...moment }) => {
    const { models, now } = moment;
    const snapshot = await kpis.snapshot(moment);
    return paginate(
      models.network.accessPoints,
      query,
      ({ serial }) => accessPointSummary(models, snapshot, serial, now),
    );
  });
}
