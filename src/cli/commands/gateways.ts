import type { Command } from "commander";
import type { Page } from "../../adapters/http/paging.ts";
import { readPem } from "../../adapters/system/text-file.ts";
import type { GatewayDiff } from "../../app/gateways/diff.ts";
import type { GatewayDeviceView } from "../../app/gateways/imports.ts";
import type { GatewayView } from "../../projections/gateways/views.ts";
import { withQuery } from "../api-client.ts";
import { secretFrom } from "../ask-secret.ts";
import { counted, differenceLine, groupedLines } from "../change-report.ts";
import { commaListOrNone, onOff, orNull, wholeNumber } from "../flags.ts";
import { type Columns, fields, printable, table } from "../output.ts";
import { asTable, type Remote, remote, someChange } from "../remote.ts";
import { addCloudInitCommand } from "./gateway-machine.ts";
import { addTakeoverCommand } from "./takeover.ts";

const COLUMNS: Columns<GatewayView> = {
  NAME: (gateway) => gateway.name,
  URL: (gateway) => gateway.url,
  ONLINE: (gateway) => gateway.online,
  SYNC: ({ syncEnabled, allowUpdates }) =>
    syncEnabled ? "on" : allowUpdates ? "off" : "not allowed",
  TELEMETRY: (gateway) => gateway.telemetrySource,
  APS: ({ accessPoints, accessPointsOnline }) => `${accessPointsOnline} of ${accessPoints} online`,
  REASON: ({ reason, telemetryReason }) => telemetryReason ?? reason,
};

/** Its APs are not counted: just after a change they have yet to be taken up. */
function asRow(gateway: GatewayView): string {
  const { APS: _, ...columns } = COLUMNS;
  return table([gateway], columns);
}

const devices = asTable<GatewayDeviceView>({
  SERIAL: (device) => device.serial,
  MODEL: (device) => device.model,
  FIRMWARE: (device) => device.firmware,
  CONNECTED: (device) => device.connected,
  IMPORTED: (device) => device.imported,
  REASON: (device) => device.reason,
});

interface GatewayOptions {
  password?: string;
  gatewayUrl?: string;
  serverCa?: string;
  serverName?: string;
  kafka?: string[];
  kafkaTls?: boolean;
}

function gatewayFlags(command: Command): Command {
  return command.option("--username <name>", "of an OWSEC account")
    .option("--password <password>", "- asks for it")
    .option("--server-ca <file>", "the gateway's CA, if it is another's private one; or none")
    .option("--server-name <name>", "the name in its certificate, if not the URL's; or none")
    .option("--gateway-url <url>", "OWGW's, if not the one that OWSEC gives; or none")
    .addOption(onOff("--telemetry", "take its APs' reports (at first: on)"))
    .addOption(onOff("--allow-updates", "let sync be enabled (at first: on)"))
    .option("--poll-seconds <seconds>", "at first: 10", wholeNumber)
    .option("--kafka <brokers>", "host:port, with commas; or none", commaListOrNone)
    .option("--kafka-tls", "those brokers use TLS");
}

async function gatewayBody(options: GatewayOptions): Promise<object> {
  const { password, gatewayUrl, serverCa, serverName, kafka, kafkaTls, ...rest } = options;
  if (kafkaTls && !kafka?.length) throw new Error("--kafka-tls goes with --kafka");
  return {
    ...rest,
    password: await secretFrom(password, "OWSEC password"),
    gatewayUrl: orNull(gatewayUrl, "none"),
    serverName: orNull(serverName, "none"),
    ca: serverCa === "none" ? null : serverCa && readPem(serverCa, "CERTIFICATE"),
    kafka: kafka && (kafka.length > 0 ? { brokers: kafka, tls: kafkaTls } : null),
  };
}

async function routeOf({ api, args }: Remote<unknown>): Promise<string> {
  return `/gateways/${await api.idOf("/gateways", "gateway", args[0])}`;
}

type WholeDiff = Page<GatewayDiff> & { etag: string };

/** The first page's tag is kept, so an edit made during the reading makes it stale and not wrong. */
async function wholeDiff(call: Remote<unknown>): Promise<WholeDiff> {
  const route = `${await routeOf(call)}/diff`;
  const { etag } = await call.api.send<WholeDiff>("GET", withQuery(route, { limit: 1 }));
  return { etag, ...await call.api.list<GatewayDiff>(route) };
}

function diffText({ etag, items }: WholeDiff): string {
  const lines = groupedLines(items, ({ approval, confirmed, warning, diff }) => [
    ...warning ? [`Warning: ${warning}`] : [],
    ...approval === "pending" ? ["Pending: nothing is sent until it is approved"] : [],
    ...confirmed ? [] : ["The AP has not confirmed that it runs the gateway's copy"],
    ...diff.length > 0 ? diff.map(differenceLine) : ["No difference"],
  ]);
  const heading = `The gateway has ${counted(items.length, "AP")}.`;
  const next = `If sync is off, give \`gateway enable\` the option --if-match ${
    etag.replaceAll('"', "")
  }`;
  return [heading, ...lines, "", next].map(printable).join("\n");
}

export function addGatewayCommands(program: Command, accessPoints: Command): void {
  const group = program.command("gateway").description(
    "manage APs that stay on a TIP gateway (OWGW)",
  );
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<gateway>", "its name or id");

  remote(
    group.command("list").description("list them, and say why each is online or not"),
    ({ api }) => api.list<GatewayView>("/gateways"),
    asTable(COLUMNS),
  );
  remote(
    forOne("show", "show one"),
    async (call) => call.api.send<GatewayView>("GET", await routeOf(call)),
    (gateway) => fields({ ...gateway, ca: gateway.ca && "given; --json shows it" }),
  );
  remote(
    gatewayFlags(
      group.command("add").description("register one; nothing is written to it until `enable`")
        .argument("<name>").argument("<owsec-url>", "such as https://owgw.example.com:16001"),
    ),
    async ({ api, args: [name, url], options }: Remote<GatewayOptions>) =>
      api.send<GatewayView>("POST", "/gateways", {
        name,
        url,
        ...await gatewayBody({ password: "-", ...options }),
      }),
    asRow,
  );
  remote(
    gatewayFlags(
      forOne("update", "change one").option("--name <name>").option("--owsec-url <url>"),
    ),
    async (call: Remote<GatewayOptions & { owsecUrl?: string }>) => {
      const { owsecUrl: url, ...options } = call.options;
      const body = someChange({ url, ...await gatewayBody(options) });
      return call.api.send<GatewayView>("PATCH", await routeOf(call), body);
    },
    asRow,
  );
  remote(
    forOne("delete", "forget one; its APs stay listed and keep what they run"),
    async (call) => call.api.send("DELETE", await routeOf(call)),
    () => "Deleted.",
  );
  remote(
    forOne("devices", "ask it for its devices"),
    async (call) => call.api.list<GatewayDeviceView>(`${await routeOf(call)}/devices`),
    devices,
  );
  remote(
    forOne("import", "import its new devices now, or those named").argument("[macs...]"),
    async (call) => {
      const serials = call.args.length > 1 ? call.args.slice(1) : undefined;
      return call.api.send<Page<GatewayDeviceView>>("POST", `${await routeOf(call)}/import`, {
        serials,
      });
    },
    devices,
  );
  remote(forOne("diff", "show how each of its APs would change"), wholeDiff, diffText);
  remote(
    forOne("enable", "begin to send configurations, commands and upgrades through it")
      .requiredOption("--if-match <etag>", "from `gateway diff`"),
    async (call: Remote<{ ifMatch: string }>) =>
      call.api.send<GatewayView>(
        "POST",
        `${await routeOf(call)}/sync/enable`,
        undefined,
        call.options,
      ),
    asRow,
  );
  remote(
    forOne("pause", "write nothing more to it"),
    async (call) => call.api.send<GatewayView>("POST", `${await routeOf(call)}/sync/pause`),
    asRow,
  );
  addCloudInitCommand(group);
  addTakeoverCommand(accessPoints);
}
