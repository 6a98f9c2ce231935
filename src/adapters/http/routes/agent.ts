import { z } from "zod";
import { AgentView, agentView, PingsView, pingsView } from "../../../app/agent/status.ts";
import type { KpiQueries } from "../../../app/kpis/queries.ts";
import { PingSeries } from "../../../app/kpis/series.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { requireEverListed } from "../../../domain/network/state.ts";
import { rowKey } from "../../../projections/kpis/buckets.ts";
import { PING, UNDERLAY } from "../../../projections/kpis/pings.ts";
import type { Api } from "../api.ts";
import { SerialParams } from "./access-points.ts";
import { SeriesQuery } from "./kpi-query.ts";

export function addAgentRoutes(
  api: Api,
  services: Services,
  kpis: KpiQueries,
  version: string | null,
): void {
  const reads = { role: "auditor", params: SerialParams } as const;

  api.add({
    route: "GET /access-points/{serial}/agent",
    id: "getAgent",
    summary: "Show whether an access point runs the agent, and what its LED shows and why",
    ...reads,
    returns: AgentView,
  }, ({ params }) => agentView(services, params.serial, version));

  api.add({
    route: "GET /access-points/{serial}/pings/latest",
    id: "getPings",
    summary: "Show an access point's last round of pings, or why none runs",
    ...reads,
    returns: PingsView,
  }, ({ params }) => pingsView(services, params.serial));

  api.add({
    route: "GET /access-points/{serial}/pings/series",
    id: "getPingSeries",
    summary: "Show the pings to one target, or to the underlay gateway, over time",
    ...reads,
    query: SeriesQuery.extend({
      target: z.string().toLowerCase().max(253).optional().describe(
        "Default: the underlay gateway",
      ),
    }),
    returns: PingSeries,
    unchecked: true,
  }, ({ params: { serial }, query: { target = UNDERLAY, ...query } }) => {
    requireEverListed(services.ledger.models.network, serial);
    return kpis.series(serial, rowKey("ping", target), query, PING);
  });
}
