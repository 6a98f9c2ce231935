import { setTimeout as delay } from "node:timers/promises";
import { Argument, type Command, Option } from "commander";
import type { Page } from "../../adapters/http/paging.ts";
import type { CommandView, ScanView } from "../../adapters/http/schemas.ts";
import type { CommandName } from "../../domain/access-point/events.ts";
import { BANDS } from "../../domain/shared/band.ts";
import { type ApiClient, path, type Query } from "../api-client.ts";
import { wholeNumber } from "../flags.ts";
import { printable, table } from "../output.ts";
import { asTable, type Remote, remote } from "../remote.ts";

const POLL_MS = 250;
/** Longer than any command's own timeout. */
const MAX_WAIT_MS = 180_000;

/** Waits for the outcome, and fails unless the AP obeyed. */
async function run(
  api: ApiClient,
  mac: string,
  name: CommandName,
  body?: object,
): Promise<CommandView> {
  const route = path`/access-points/${mac}`;
  let command = await api.send<CommandView>("POST", `${route}/${name}`, body);
  for (let waited = 0; command.outcome === "pending" && waited < MAX_WAIT_MS; waited += POLL_MS) {
    await delay(POLL_MS);
    command = await api.send<CommandView>("GET", `${route}/commands/${command.id}`);
  }
  if (command.outcome !== "succeeded") throw new Error(`${command.outcome}: ${command.reason}`);
  return command;
}

const itsReason = ({ reason }: CommandView): string => `${printable(reason)}.`;

function scanTable({ items }: Page<ScanView>): string {
  const rows = items.flatMap((scan) =>
    scan.failure === null ? scan.neighbours.map((heard) => ({ scan, heard })) : []
  );
  const failures = items.filter(({ failure }) => failure !== null)
    .map(({ time, failure }) => printable(`The scan of ${time} failed: ${failure}`));
  const heard = table(rows, {
    AP: ({ scan }) => scan.serial,
    TIME: ({ scan }) => scan.time,
    BSSID: ({ heard }) => heard.bssid,
    BAND: ({ heard }) => heard.band,
    CHANNEL: ({ heard }) => heard.channel,
    SIGNAL: ({ heard }) => heard.signal,
    SSID: ({ heard }) => heard.ssid,
  });
  return [heard, ...failures].join("\n");
}

function addScanCommands(program: Command, scan: Command): void {
  remote(scan, async ({ api, args: [mac] }) => {
    const { id } = await run(api, mac, "wifi-scan");
    const { items } = await api.list<ScanView>(path`/access-points/${mac}/scans`, {}, 5);
    return { items: items.filter(({ commandId }) => commandId === id), next: null };
  }, scanTable);
  remote(
    program.command("scans").description("list the networks in each AP's latest Wi-Fi scan")
      .option("--serial <mac>", "this AP's scans instead, newest first")
      .option(
        "--limit <count>",
        "how many scans (default: all APs', or 1 with --serial)",
        wholeNumber,
      )
      .option("--ssid <text>", "part of an SSID").option("--bssid <mac>")
      .addOption(new Option("--band <band>").choices(BANDS)),
    (
      { api, options: { serial, limit, ...query } }: Remote<
        Query & { serial?: string; limit?: number }
      >,
    ) =>
      serial === undefined
        ? api.list<ScanView>("/scans", query, limit)
        : api.list<ScanView>(path`/access-points/${serial}/scans`, query, limit ?? 1),
    scanTable,
  );
}

export function addApCommands(program: Command, group: Command): void {
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<mac>", "its MAC or serial");

  remote(forOne("reboot", "reboot it"), ({ api, args }) => run(api, args[0], "reboot"), itsReason);
  remote(
    forOne("factory-reset", "erase it; it may then need adopting again")
      .option("--keep-controller", "keep its certificate, gateway and configuration")
      .option("--yes", "go ahead"),
    ({ api, args, options: { yes, keepController } }: Remote<Query>) => {
      if (!yes) {
        throw new Error(`This erases ${args[0]}, and cannot be undone. Add --yes to go ahead`);
      }
      return run(api, args[0], "factory-reset", { keepController });
    },
    itsReason,
  );
  remote(
    forOne("release", "reset it to its birth certificate, revoke ours, and delete it").option(
      "--yes",
      "go ahead",
    ),
    ({ api, args, options }: Remote<Query>) => {
      if (!options.yes) {
        throw new Error(`This erases and deletes ${args[0]}. Add --yes to go ahead`);
      }
      return run(api, args[0], "release");
    },
    itsReason,
  );
  addScanCommands(program, forOne("scan", "scan for neighbouring networks"));
  remote(
    forOne("state", "have it send its state now"),
    ({ api, args }) => run(api, args[0], "request-state"),
    itsReason,
  );
  remote(
    forOne("leds", "turn its LEDs on or off now, and end a blink")
      .addArgument(new Argument("<state>").choices(["on", "off"])),
    ({ api, args: [mac, state] }) => run(api, mac, state === "on" ? "leds-on" : "leds-off"),
    itsReason,
  );
  remote(
    forOne("blink", "blink its LEDs for 5 minutes"),
    ({ api, args }) => run(api, args[0], "blink"),
    itsReason,
  );
  remote(
    forOne("commands", "list its commands and their outcomes")
      .option("--limit <count>", "how many", wholeNumber, 50),
    ({ api, args, options }: Remote<{ limit: number }>) =>
      api.list<CommandView>(path`/access-points/${args[0]}/commands`, {}, options.limit),
    asTable<CommandView>({
      TIME: (command) => command.requestedAt,
      COMMAND: (command) => command.command,
      BY: ({ requestedBy }) => `${requestedBy.kind} ${requestedBy.id}`,
      OUTCOME: (command) => command.outcome,
      REASON: (command) => command.reason,
    }),
  );
}
