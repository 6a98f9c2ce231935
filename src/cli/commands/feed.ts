import type { Command } from "commander";
import { path, type Query, withQuery } from "../api-client.ts";
import { wholeNumber } from "../flags.ts";
import { prettyJson, printable } from "../output.ts";
import { type Remote, remote } from "../remote.ts";
import { printEvents } from "./watch.ts";

export function addFeedCommands(program: Command): void {
  const group = program.command("feed").description("the events that integrators get");
  remote(
    group.command("status").description("show how publishing to JetStream is going"),
    ({ api }) => api.send("GET", "/feed/status"),
  );
  remote(
    group.command("follow").description("print them as CloudEvents, one to a line")
      .option("--after <sequence>", "an event's sequence, or start (default: now)")
      .option("--subjects <patterns>", "such as 'airledger.events.network.>'")
      .option("--count <count>", "stop after this many", wholeNumber),
    ({ api, options: { count, ...query } }: Remote<Query & { count?: number }>) =>
      printEvents(
        api,
        withQuery("/feed", query),
        count,
        (json) => printable(json.replace(/\s*\n\s*/g, " ")),
      ),
  );
  remote(
    group.command("schema").description("print the AsyncAPI document, or one type's JSON Schema")
      .argument("[type]", "such as WlanChanged"),
    ({ api, args: [type] }) =>
      api.send("GET", type ? path`/event-schemas/${type}` : "/asyncapi.json"),
    prettyJson,
  );
}
