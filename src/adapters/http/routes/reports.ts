import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import { z } from "zod";
import { isOfFleet, report, REPORT_KINDS } from "../../../app/kpis/reports.ts";
import { rangeOf } from "../../../app/kpis/series.ts";
import type { KpiQueries } from "../../../app/kpis/queries.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { found, invalid, messageOf, Refusal } from "../../../domain/shared/errors.ts";
import { requireEverListed } from "../../../domain/network/state.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { REPORT_FORMATS } from "../../files/report-formats.ts";
import type { Api } from "../api.ts";
import { Id, SeriesQuery } from "./kpi-query.ts";

const MAX_OPEN_REPORTS = 8;
const MAX_STALL_MS = 60_000;

export function addReportRoutes(
  api: Api,
  { ledger: { models }, clock, log }: Services,
  kpis: KpiQueries,
): void {
  let open = 0;

  api.add({
    route: "GET /reports/{kind}",
    id: "getReport",
    summary: "Stream figures as CSV or JSON: a line for each thing and bucket",
    role: "auditor",
    params: z.object({ kind: z.enum(REPORT_KINDS) }),
    query: SeriesQuery.extend({
      format: z.enum(["csv", "json"]).default("csv"),
      serial: Serial.optional(),
      zoneId: Id.optional(),
    }),
    streams: "text/csv",
  }, ({ params: { kind }, query, context }) => {
    const { serial, zoneId, format } = query;
    if (isOfFleet(kind) && (serial || zoneId)) {
      throw invalid(serial ? "serial" : "zoneId", `A report on ${kind} covers the whole fleet`);
    }
    if (serial) requireEverListed(models.network, serial);
    if (zoneId) found(models.network.zones, zoneId, "zone", "zoneId");
    const range = rangeOf(query, clock.now(), { ofFleet: isOfFleet(kind), anyLength: true });
    const content = report(models, kpis.log, { ...query, kind, range });
    if (open >= MAX_OPEN_REPORTS) {
      throw new Refusal("unavailable", `${MAX_OPEN_REPORTS} reports are already being written`);
    }

    const { mediaType, write } = REPORT_FORMATS[format];
    const { outgoing } = context.env;
    outgoing.writeHead(200, {
      "Content-Type": mediaType,
      "Content-Disposition":
        `attachment; filename="airledger-${kind}-${range.tier.resolution}.${format}"`,
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-store",
    });
    outgoing.setTimeout(MAX_STALL_MS, () => outgoing.destroy());
    open++;
    // Written straight to the socket, so that a failure cuts the response and cannot pass for its end.
    pipeline(Readable.from(write(content)), outgoing)
      .catch((error: unknown) => log.warn("A report was cut short", { error: messageOf(error) }))
      .finally(() => open--);
    return RESPONSE_ALREADY_SENT;
  });
}
