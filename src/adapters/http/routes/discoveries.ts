import { z } from "zod";
import { discoverByMac, discoverHosts, discoverRanges } from "../../../app/adoption/discoverer.ts";
import type { AdoptionTools } from "../../../app/adoption/steps.ts";
import { Finding, NewDiscovery } from "../../../domain/discovery/events.ts";
import { MacPrefix, Ranges } from "../../../domain/discovery/ranges.ts";
import { found } from "../../../domain/shared/errors.ts";
import { wholeNumber } from "../../../domain/shared/input-fields.ts";
import { Serial } from "../../../domain/shared/serial.ts";
import { MAX_LEASE_FILE_BYTES, readLeases } from "../../lan/lease-files.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { Id } from "./kpi-query.ts";

const DiscoverySummary = NewDiscovery.omit({ macs: true, ranges: true }).extend({
  status: z.enum(["running", "done", "cancelled"]),
  startedAt: z.iso.datetime(),
  endedAt: z.iso.datetime().nullable(),
  probed: z.int().describe("Of `total` addresses"),
  found: z.int().describe("The APs that it listed and set blinking"),
}).meta({ id: "DiscoverySummary" });

export const DiscoveryView = DiscoverySummary
  .extend({ ranges: z.array(z.string()), findings: z.array(Finding).describe("The first 2,000") })
  .meta({ id: "Discovery" });
export type DiscoveryView = z.infer<typeof DiscoveryView>;

export const SshPort = wholeNumber(1, 65_535).describe("The APs' SSH port");
const port = SshPort.default(22);
const Prefixes = z.array(MacPrefix).min(1, "must name a MAC prefix").max(100);
const params = z.object({ id: Id });

export function addDiscoveryReadings(api: Api): void {
  api.addReading({
    route: "GET /discoveries",
    id: "listDiscoveries",
    summary: "List the last 100 discoveries, oldest first",
    query: PageQuery,
    returns: pageOf(DiscoverySummary),
  }, ({ query, models }) => paginate(models.discovery.runs, query, (run) => run));

  api.addReading({
    route: "GET /discoveries/{id}",
    id: "getDiscovery",
    summary: "Show a discovery's progress and what it found",
    params,
    returns: DiscoveryView,
  }, ({ params, models }) => found(models.discovery.runs, params.id, "discovery"));
}

export function addDiscoveryRoutes(api: Api, tools: AdoptionTools): void {
  const { services, lan } = tools;
  const { runs } = services.ledger.models.discovery;
  const show = (id: string): DiscoveryView => found(runs, id, "discovery");
  const starts = { role: "operator", returns: DiscoveryView, status: 202 } as const;

  api.add(
    {
      route: "POST /discoveries",
      id: "discoverAddresses",
      summary: "Look for APs at these addresses and in these CIDR ranges",
      ...starts,
      body: z.strictObject({ ranges: Ranges, port }),
    },
    async ({ body, origin }) =>
      show(await discoverRanges(services, { source: "addresses", ...body }, origin)),
  );

  api.add({
    route: "POST /discoveries/leases",
    id: "discoverLeases",
    summary:
      "Look at the hosts in a dnsmasq, Kea or ISC lease file whose MAC has one of the prefixes",
    ...starts,
    query: z.strictObject({
      prefixes: z.string().transform((text) => text.split(",")).pipe(Prefixes).describe(
        "With commas",
      ),
      port: z.coerce.number().pipe(SshPort).default(22),
    }),
    uploads: "text/plain",
    maxBodyBytes: MAX_LEASE_FILE_BYTES,
  }, async ({ query, file, origin }) => {
    const hosts = readLeases(file, services.clock.now());
    return show(await discoverHosts(services, hosts, { source: "leases", ...query }, origin));
  });

  api.add(
    {
      route: "POST /discoveries/neighbours",
      id: "discoverNeighbours",
      summary: "Look at the hosts in this node's neighbour table whose MAC has one of the prefixes",
      ...starts,
      body: z.strictObject({ prefixes: Prefixes, port }),
    },
    async ({ body, origin }) =>
      show(
        await discoverHosts(
          services,
          await lan.neighbours(),
          { source: "neighbours", ...body },
          origin,
        ),
      ),
  );

  api.add({
    route: "POST /discoveries/mac",
    id: "discoverMac",
    summary: "List the AP with this MAC, look for it, and make it blink",
    ...starts,
    body: z.strictObject({
      mac: Serial,
      ranges: Ranges.optional().describe("Where to look, in place of the neighbour table"),
      port,
    }),
  }, async ({ body, origin }) => show(await discoverByMac(tools, body, origin)));

  api.add({
    route: "POST /discoveries/{id}/cancel",
    id: "cancelDiscovery",
    summary: "Stop a discovery. The APs that it found stay listed",
    role: "operator",
    params,
    returns: DiscoveryView,
  }, async ({ params: { id }, origin }) => {
    await services.ledger.execute("discovery", { type: "CancelDiscovery", id }, origin);
    return show(id);
  });
}
