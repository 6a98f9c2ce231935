import { z } from "zod";
import type { KpiQueries } from "../../../app/kpis/queries.ts";
import { ClientSeries, spanOf } from "../../../app/kpis/series.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Band } from "../../../domain/shared/band.ts";
import { found } from "../../../domain/shared/errors.ts";
import { DAY } from "../../../domain/shared/durations.ts";
import { requireEverListed } from "../../../domain/network/state.ts";
import { macOf, Serial } from "../../../domain/shared/serial.ts";
import { roamsIn } from "../../../projections/kpis/client-history.ts";
import { inScope, sightings } from "../../../projections/kpis/latest.ts";
import { ClientKpis, clientKpis } from "../../../projections/kpis/views.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { ClientHistory } from "../schemas.ts";
import { Id, SeriesQuery, SpanQuery } from "./kpi-query.ts";

export const MacParams = z.object({ mac: Serial.transform(macOf) });

const ListQuery = PageQuery.extend({
  search: z.string().max(64).optional().describe(
    "Part of an IP address, or of a MAC in any spelling",
  ),
  serial: Serial.optional(),
  zoneId: Id.optional(),
  wlanId: Id.optional(),
  band: Band.optional(),
});

function matches(search: string, { mac, ip }: { mac: string; ip: string | null }): boolean {
  const digits = search.toLowerCase().replace(/[:.-]/g, "") || search;
  // 10.1 is not meant to find the MAC 00:10:1f….
  const isAddress = /^\d{1,3}\.(\d+\.)*\d*$/.test(search);
  return Boolean(ip?.includes(search)) || (!isAddress && mac.replaceAll(":", "").includes(digits));
}

export function addClientRoutes(api: Api, { ledger, clock }: Services, kpis: KpiQueries): void {
  api.addReading({
    route: "GET /clients",
    id: "listClients",
    summary: "List the clients that are connected now, by MAC",
    query: ListQuery,
    returns: pageOf(ClientKpis),
  }, async ({ query, ...moment }) => {
    const { serial, search, zoneId, wlanId } = query;
    const { network } = moment.models;
    if (serial) requireEverListed(network, serial);
    if (zoneId) found(network.zones, zoneId, "zone", "zoneId");
    if (wlanId) found(network.wlans, wlanId, "WLAN", "wlanId");
    const snapshot = await (serial ? kpis.snapshotOf([serial], moment) : kpis.snapshot(moment));
    const rows = sightings(snapshot).entries()
      .filter(([, { sample, client }]) =>
        inScope(query, sample, client) && (!search || matches(search.trim(), client))
      );
    return paginate(
      rows,
      query,
      ({ serial, sample, client }) => clientKpis(serial, sample, client),
    );
  });

  api.add({
    route: "GET /clients/{mac}",
    id: "getClient",
    summary:
      "Show a client's latest figures, and its sessions and roams; by default of the last week",
    role: "auditor",
    params: MacParams,
    query: SpanQuery,
    returns: ClientHistory,
  }, async ({ params: { mac }, query }) => {
    const { from, to } = spanOf(query, clock.now(), 7 * DAY);
    const { sessions, complete } = await kpis.sessions(mac, from);
    const active = sessions.filter(({ active }) => active).map(({ serial }) => serial);
    const seen = sightings(await kpis.snapshotOf(active)).get(mac);
    const overlaps = (start: string, end = start): boolean =>
      Date.parse(start) < to && Date.parse(end) >= from;
    return {
      mac,
      latest: seen ? clientKpis(seen.serial, seen.sample, seen.client) : null,
      sessions: sessions.filter(({ startedAt, lastSeenAt }) => overlaps(startedAt, lastSeenAt))
        .reverse(),
      roams: roamsIn(sessions).filter(({ time }) => overlaps(time)).reverse(),
      complete,
    };
  });

  api.add({
    route: "GET /clients/{mac}/kpis/series",
    id: "getClientSeries",
    summary: "Show a client's figures over time, across APs",
    role: "auditor",
    params: MacParams,
    query: SeriesQuery.extend({ serial: Serial.optional().describe("On this AP only") }),
    returns: ClientSeries,
    unchecked: true,
  }, ({ params: { mac }, query }) => {
    if (query.serial) requireEverListed(ledger.models.network, query.serial);
    return kpis.clientSeries(mac, query);
  });
}
