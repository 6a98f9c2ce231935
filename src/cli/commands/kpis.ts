import process from "node:process";
import { pipeline } from "node:stream/promises";
import { Argument, type Command, Option } from "commander";
import type { ClientHistory } from "../../adapters/http/schemas.ts";
import { REPORT_KINDS } from "../../app/kpis/reports.ts";
import type { Series } from "../../app/kpis/series.ts";
import { BANDS } from "../../domain/shared/band.ts";
import type { AccessPointKpis, ClientKpis } from "../../projections/kpis/views.ts";
import * as worst from "../../projections/kpis/worst.ts";
import { type ApiClient, path, type Query, withQuery } from "../api-client.ts";
import { wholeNumber } from "../flags.ts";
import * as text from "../kpi-output.ts";
import { fields, table } from "../output.ts";
import { seriesFlags, spanFlags, withSpan } from "../range-flags.ts";
import { asTable, type Remote, remote } from "../remote.ts";

type Options = Query & { ap?: string; zone?: string; wlan?: string };

/** What fits a terminal. */
const USUAL_METRICS = {
  group: "clientCount,totalThroughput,channelUtilization,noiseFloor,rssi,snr,txBytes,rxBytes",
  client: "rssi,snr,txLinkSpeed,bytesToClient,bytesFromClient,txPer",
};

async function withIds(api: ApiClient, { zone, wlan, ...query }: Options): Promise<Query> {
  return {
    ...withSpan(query),
    zoneId: zone && await api.idOf("/zones", "zone", zone),
    wlanId: wlan && await api.idOf("/wlans", "WLAN", wlan),
  };
}

/** The route of an AP, a zone, a WLAN or the fleet, and what is left of the query. */
async function scoped(api: ApiClient, { ap, ...options }: Options): Promise<[string, Query]> {
  const { zoneId, wlanId, ...query } = await withIds(api, options);
  if (ap) return [path`/access-points/${ap}`, { ...query, wlanId }];
  if (query.radio) throw new Error("--radio needs --ap");
  return [zoneId ? `/zones/${zoneId}` : wlanId ? `/wlans/${wlanId}` : "", query];
}

function scopeFlags(command: Command): Command {
  return command.option("--ap <mac>", "one AP")
    .addOption(new Option("--zone <zone>", "one zone").conflicts(["ap", "wlan"]))
    .option("--wlan <wlan>", "one WLAN");
}

function rankingFlags(command: Command, metrics: string[]): Command {
  return command.addOption(new Option("--metric <name>").choices(metrics))
    .addOption(new Option("--band <band>").choices(BANDS))
    .option("--zone <zone>").option("--limit <count>", "how many (default: 10)", wholeNumber);
}

function addFigureCommands(group: Command): void {
  remote(
    scopeFlags(
      group.command("latest").description("show the current figures; with no flag, the fleet's"),
    ),
    async ({ api, options }: Remote<Options>) => {
      if (options.ap && options.wlan) throw new Error("Give --ap or --wlan, not both");
      const [route, query] = await scoped(api, options);
      return api.send<object>("GET", withQuery(`${route}/kpis/latest`, query));
    },
    (kpis) =>
      "radios" in kpis ? text.accessPointText(kpis as AccessPointKpis) : fields(text.brief(kpis)),
  );
  remote(
    seriesFlags(
      scopeFlags(
        group.command("series").description("show them over time; by default the last day"),
      ),
    )
      .option("--radio <name>", "with --ap: 2G, 5G, 6G, 5G-lower, 5G-upper or HaLow"),
    async ({ api, options, json }: Remote<Options>) => {
      const [route, query] = await scoped(api, options);
      const metrics = query.metrics ?? (json ? undefined : USUAL_METRICS.group);
      return api.send<Series>("GET", withQuery(`${route}/kpis/series`, { ...query, metrics }));
    },
    text.seriesText,
  );
  const ranking = <Item>(route: string) => async ({ api, options }: Remote<Options>) =>
    api.send<{ items: Item[]; next: null }>("GET", withQuery(route, await withIds(api, options)));
  remote(
    rankingFlags(
      group.command("worst-aps").description("list the APs with the worst radio"),
      worst.RadioMetric.options,
    ),
    ranking<worst.WorstAccessPoint>("/kpis/worst-access-points"),
    ({ items }) =>
      table(items.map(({ serial, name, radio }) => ({ serial, name, ...radio })), {
        AP: (item) => item.serial,
        NAME: (item) => item.name,
        ...text.RADIO_COLUMNS,
      }),
  );
  remote(
    rankingFlags(
      group.command("worst-clients").description("list the clients worst off"),
      worst.ClientMetric.options,
    ),
    ranking<ClientKpis>("/kpis/worst-clients"),
    asTable(text.CLIENT_COLUMNS),
  );
}

function addClientCommands(group: Command): void {
  remote(
    group.command("list").description("list those connected now")
      .option("--search <text>", "part of a MAC or IP address").option("--ap <mac>")
      .option("--zone <zone>").option("--wlan <wlan>").addOption(
        new Option("--band <band>").choices(BANDS),
      ),
    async ({ api, options: { ap, ...options } }: Remote<Options>) =>
      api.list<ClientKpis>("/clients", { ...await withIds(api, options), serial: ap }),
    asTable(text.CLIENT_COLUMNS),
  );
  remote(
    spanFlags(
      group.command("show").description("show one, with its sessions and roams").argument("<mac>"),
    ),
    ({ api, args, options }: Remote<Query>) =>
      api.send<ClientHistory>("GET", withQuery(path`/clients/${args[0]}`, withSpan(options))),
    text.clientText,
  );
  remote(
    seriesFlags(group.command("series").description("show its figures over time").argument("<mac>"))
      .option("--ap <mac>", "on this AP only"),
    ({ api, args, json, options: { ap, ...options } }: Remote<Options>) => {
      const query = {
        metrics: json ? undefined : USUAL_METRICS.client,
        ...withSpan(options),
        serial: ap,
      };
      return api.send<Series>("GET", withQuery(path`/clients/${args[0]}/kpis/series`, query));
    },
    text.seriesText,
  );
}

export function addKpiCommands(program: Command): void {
  addFigureCommands(program.command("kpi").description("show radio and client figures"));
  addClientCommands(program.command("client").description("find Wi-Fi clients and follow them"));
  remote(
    seriesFlags(
      program.command("report").description("print figures as CSV, or as JSON with --json"),
    )
      .addArgument(new Argument("<kind>").choices(REPORT_KINDS)).option("--ap <mac>").option(
        "--zone <zone>",
      ),
    async ({ api, args, json, options: { ap, ...options } }: Remote<Options>) => {
      const query = { ...await withIds(api, options), serial: ap, format: json ? "json" : "csv" };
      const response = await api.open("GET", withQuery(path`/reports/${args[0]}`, query));
      await pipeline(response, process.stdout, { end: false }).catch(() => {
        if (!response.complete) throw new Error("The report was cut short");
      });
    },
  );
}
