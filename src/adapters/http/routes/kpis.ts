import { z } from "zod";
import type { KpiQueries } from "../../../app/kpis/queries.ts";
import { GroupSeries } from "../../../app/kpis/series.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Band } from "../../../domain/shared/band.ts";
import { found, invalid } from "../../../domain/shared/errors.ts";
import { requireEverListed } from "../../../domain/network/state.ts";
import { FLEET } from "../../../domain/streams.ts";
import { rowKey, WHOLE } from "../../../projections/kpis/buckets.ts";
import { FleetSummary, fleetSummary } from "../../../projections/kpis/fleet-summary.ts";
import { accessPointKpis, ScopeKpis, scopeKpis } from "../../../projections/kpis/latest.ts";
import { AccessPointKpis } from "../../../projections/kpis/views.ts";
import * as worst from "../../../projections/kpis/worst.ts";
import type { Models } from "../../../projections/models/models.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery } from "../paging.ts";
import { SerialParams } from "./access-points.ts";
import { Id, SeriesQuery } from "./kpi-query.ts";

const RadioName = z.string()
  .regex(
    /^(2G|5G|6G|HaLow|unknown)(-lower|-upper)?(-\d)?$/,
    "must be 2G, 5G, 6G, 5G-lower, 5G-upper or HaLow",
  );

const Ranking = z.strictObject({
  limit: PageQuery.shape.limit.unwrap().default(10),
  zoneId: Id.optional(),
  band: Band.optional(),
});

/** A year of points is too much to validate again on the way out. */
const SERIES = { role: "auditor", returns: GroupSeries, unchecked: true } as const;

function requireZone({ network }: Models, id?: string): void {
  if (id) found(network.zones, id, "zone", "zoneId");
}

export function addKpiRoutes(
  api: Api,
  { ledger: { models } }: Services,
  kpis: KpiQueries,
): void {
  const { network } = models;

  api.addReading({
    route: "GET /access-points/{serial}/kpis/latest",
    id: "getAccessPointKpis",
    summary: "Show the figures of an access point's radios and clients, from its last report",
    params: SerialParams,
    returns: AccessPointKpis,
  }, async ({ params: { serial }, ...moment }) => {
    requireEverListed(moment.models.network, serial);
    return accessPointKpis(moment.models, serial, await kpis.sampleAt(serial, moment), moment.now);
  });

  api.add({
    route: "GET /access-points/{serial}/kpis/series",
    id: "getAccessPointSeries",
    summary: "Show the figures of an access point, or of one radio or WLAN on it, over time",
    ...SERIES,
    params: SerialParams,
    query: SeriesQuery.extend({ radio: RadioName.optional(), wlanId: Id.optional() }),
  }, ({ params: { serial }, query: { radio, wlanId, ...query } }) => {
    requireEverListed(network, serial);
    if (radio && wlanId) throw invalid("wlanId", "Give radio or wlanId, not both");
    if (wlanId) found(network.wlans, wlanId, "WLAN", "wlanId");
    return kpis.series(
      serial,
      radio ? rowKey("radio", radio) : wlanId ? rowKey("wlan", wlanId) : WHOLE,
      query,
    );
  });

  for (const [kind, name, noun] of [["zone", "Zone", "zone"], ["wlan", "Wlan", "WLAN"]] as const) {
    const params = z.object({ id: Id });
    const table: ReadonlyMap<string, unknown> = network[`${kind}s`];
    api.addReading({
      route: `GET /${kind}s/{id}/kpis/latest`,
      id: `get${name}Kpis`,
      summary: `Show a ${noun}'s figures, from its APs' last reports`,
      params,
      returns: ScopeKpis,
    }, async ({ params: { id }, ...moment }) => {
      found<unknown>(moment.models.network[`${kind}s`], id, noun);
      return scopeKpis(await kpis.snapshot(moment), { [`${kind}Id`]: id });
    });

    api.add({
      route: `GET /${kind}s/{id}/kpis/series`,
      id: `get${name}Series`,
      summary: `Show a ${noun}'s figures over time`,
      ...SERIES,
      params,
      query: SeriesQuery,
    }, ({ params: { id }, query }) => {
      found(table, id, noun);
      return kpis.series(FLEET, rowKey(kind, id), query);
    });
  }

  api.addReading({
    route: "GET /kpis/latest",
    id: "getFleetSummary",
    summary: "Sum up the fleet: APs, clients, radios and open notices",
    returns: FleetSummary,
  }, async (moment) => fleetSummary(moment.models, await kpis.snapshot(moment)));

  api.add({
    route: "GET /kpis/series",
    id: "getFleetSeries",
    summary: "Show the whole fleet's figures over time",
    ...SERIES,
    query: SeriesQuery,
  }, ({ query }) => kpis.series(FLEET, WHOLE, query));

  api.addReading({
    route: "GET /kpis/worst-access-points",
    id: "listWorstAccessPoints",
    summary: "List the APs with the worst radio now, the worst first",
    query: Ranking.extend({ metric: worst.RadioMetric.default("channelUtilization") }),
    returns: pageOf(worst.WorstAccessPoint),
  }, async ({ query, ...moment }) => {
    requireZone(moment.models, query.zoneId);
    const snapshot = await kpis.snapshot(moment);
    return { items: worst.worstAccessPoints(moment.models, snapshot, query), next: null };
  });

  api.addReading({
    route: "GET /kpis/worst-clients",
    id: "listWorstClients",
    summary: "List the clients that are worst off now, the worst first",
    query: Ranking.extend({ metric: worst.ClientMetric.default("snr") }),
    returns: pageOf(worst.WorstClient),
  }, async ({ query, ...moment }) => {
    requireZone(moment.models, query.zoneId);
    return { items: worst.worstClients(await kpis.snapshot(moment), query), next: null };
  });
}
