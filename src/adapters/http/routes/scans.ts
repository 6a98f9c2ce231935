import {
  latestScan,
  MAX_SCANS_PER_PAGE,
  NeighbourFilter,
  scansOf,
} from "../../../app/scans/scan-queries.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { requireEverListed } from "../../../domain/network/state.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { ScanView } from "../schemas.ts";
import { SerialParams } from "./access-points.ts";

const ScanQuery = PageQuery.extend(NeighbourFilter.shape);

export function addScanRoutes(api: Api, { ledger, store }: Services): void {
  const { network } = ledger.models;

  api.add({
    route: "GET /access-points/{serial}/scans",
    id: "listScans",
    summary: "List an access point's Wi-Fi scans, newest first. Filters apply to the networks",
    role: "auditor",
    params: SerialParams,
    query: ScanQuery,
    returns: pageOf(ScanView),
  }, ({ params: { serial }, query }) => {
    requireEverListed(network, serial);
    return scansOf(store, serial, query);
  });

  api.add({
    route: "GET /scans",
    id: "listLatestScans",
    summary: "List each AP's latest scan. A page may be short: go on until `next` is null",
    role: "auditor",
    query: ScanQuery,
    returns: pageOf(ScanView),
  }, async ({ query }) => {
    const page = { cursor: query.cursor, limit: Math.min(query.limit, MAX_SCANS_PER_PAGE) };
    const { items, next } = paginate(
      network.accessPoints,
      page,
      ({ serial }) => latestScan(store, serial, query),
    );
    return { items: (await Promise.all(items)).filter((scan) => scan !== null), next };
  });
}
