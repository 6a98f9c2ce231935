import type { Command } from "commander";
import { textLines } from "../../adapters/files/text-lines.ts";
import type { EventView } from "../../adapters/http/schemas.ts";
import { isRecord } from "../../domain/shared/json.ts";
import { clipped } from "../../domain/shared/text.ts";
import { type ApiClient, type Query, withQuery } from "../api-client.ts";
import { wholeNumber } from "../flags.ts";
import { printable } from "../output.ts";
import { type Remote, remote } from "../remote.ts";

const SENT = ["ConfigurationSent", "CommandRequested", "MoveStarted"];
const NOISE = ["serial", "id", "fingerprint", "sessionId", "requestedAt", "keepController"];
const MAX_CONTENT = 110;

function line({ time, stream, type, data }: EventView): string {
  const direction = stream.startsWith("messages-") ? "<-" : SENT.includes(type) ? "->" : "  ";
  const frame = isRecord(data.frame) ? data.frame : null;
  const body = [frame?.params, frame?.result, frame].find(isRecord) ?? data;
  const telling = Object.entries(body).filter(([name]) => !NOISE.includes(name));
  const content = JSON.stringify(Object.fromEntries(telling));
  return [time, stream.slice(-12), direction, type.padEnd(23), clipped(content, MAX_CONTENT)].join(
    " ",
  );
}

/** Prints server-sent events until there have been `count`. */
export async function printEvents(
  api: ApiClient,
  route: string,
  count = Infinity,
  show: (data: string) => string,
): Promise<void> {
  const input = await api.open("GET", route);
  console.error("Watching. Ctrl-C stops.");
  const data: string[] = [];
  try {
    for await (const text of textLines(input, route)) {
      if (text.startsWith("data: ")) data.push(text.slice("data: ".length));
      if (text !== "" || data.length === 0) continue;
      console.log(show(data.splice(0).join("\n")));
      if (--count === 0) return;
    }
  } catch {
    // A broken connection is reported as a closed one is.
  }
  throw new Error("The stream ended: the controller stopped, or the session is over");
}

export function addWatchCommand(program: Command): void {
  remote(
    program.command("watch").description("show what APs send and are sent, as it happens")
      .option("--serial <mac>", "only this AP")
      .option("--type <type>", "only this kind of event, such as StateReceived")
      .option("--count <count>", "stop after this many", wholeNumber),
    ({ api, json, options: { count, ...query } }: Remote<Query & { count?: number }>) => {
      const show = (data: string): string => printable(json ? data : line(JSON.parse(data)));
      return printEvents(api, withQuery("/traffic", query), count, show);
    },
  );
}
