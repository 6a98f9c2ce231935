import type { KpiQueries } from "../../../app/kpis/queries.ts";
import type { Services } from "../../../app/services.ts";
import {
  AccessPointSummary,
  accessPointSummary,
} from "../../../projections/access-point-summary.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";

export function addSummaryRoutes(
  api: Api,
  { ledger: { models }, clock }: Services,
  kpis: KpiQueries,
): void {
  api.add({
    route: "GET /access-point-summaries",
    id: "listAccessPointSummaries",
    summary: "List access points in brief, with their current load, by serial",
    role: "auditor",
    query: PageQuery,
    returns: pageOf(AccessPointSummary),
    unchecked: true,
  }, async ({ query }) => {
    const snapshot = await kpis.snapshot();
    return paginate(
      models.network.accessPoints,
      query,
      ({ serial }) => accessPointSummary(models, snapshot, serial, clock.now()),
    );
  });
}
