import { type Command, Option } from "commander";
import type { EventView, RefusalView } from "../../adapters/http/schemas.ts";
import { clipped } from "../../domain/shared/text.ts";
import type { Query } from "../api-client.ts";
import { wholeNumber } from "../flags.ts";
import { asTable, type Remote, remote } from "../remote.ts";

type ListOptions = Query & { limit: number };

function listing(command: Command): Command {
  return command.option("--serial <mac>", "only those about this AP")
    .option("--limit <count>", "how many", wholeNumber, 50)
    .option("--cursor <cursor>", "go on from `next` in an earlier --json");
}

export function addEventCommands(program: Command): void {
  remote(
    listing(program.command("events").description("read the log"))
      .option("--stream <stream>", "such as network, ap-<serial> or messages-<serial>")
      .option("--type <type>", "such as WlanChanged")
      .addOption(new Option("--order <order>", "desc is newest first").choices(["desc", "asc"])),
    ({ api, options }: Remote<ListOptions>) =>
      api.list<EventView>("/events", options, options.limit),
    asTable<EventView>({
      TIME: (event) => event.time,
      STREAM: (event) => event.stream,
      TYPE: (event) => event.type,
      ACTOR: ({ actor }) => `${actor.kind} ${actor.id}`,
      DATA: ({ data }) => clipped(JSON.stringify(data.frame ?? data), 70),
    }),
  );
  remote(
    listing(program.command("refusals").description("list why peers were turned away")),
    ({ api, options }: Remote<ListOptions>) =>
      api.list<RefusalView>("/refusals", options, options.limit),
    asTable<RefusalView>({
      TIME: (refusal) => refusal.time,
      TYPE: (refusal) => refusal.type,
      ADDRESS: (refusal) => refusal.address,
      WHO: (refusal) => refusal.serial ?? refusal.account,
      REASON: (refusal) => refusal.reason,
    }),
  );
}
