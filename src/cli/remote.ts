import process from "node:process";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Page } from "../adapters/http/paging.ts";
import { readPem } from "../adapters/system/text-file.ts";
import { ApiClient, type ApiTarget } from "./api-client.ts";
import { type Columns, fields, prettyJson, table } from "./output.ts";
import { savedLogin } from "./saved-login.ts";

const DEFAULT_URL = "http://127.0.0.1:8080";

interface RemoteOptions {
  url?: string;
  token?: string;
  caFile?: string;
  json?: boolean;
}

/** What a command's action is given. */
export interface Remote<Options> {
  api: ApiClient;
  options: Options;
  args: [string, ...string[]];
}

function targetOf(options: RemoteOptions): ApiTarget {
  const saved = savedLogin();
  const url = (options.url || saved?.url || DEFAULT_URL).replace(/\/+$/, "");
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Error(`The controller's address must be a URL such as ${DEFAULT_URL}`);
  }
  // A saved session goes only to the controller that gave it.
  const own = saved?.url === url ? saved : undefined;
  return {
    url,
    token: options.token || own?.token || process.env.AIRLEDGER_ADMIN_TOKEN,
    ca: options.caFile ? readPem(options.caFile, "CERTIFICATE") : own?.ca,
  };
}

/** Makes a command call the API, and print the result as text or, with --json, as it came. */
export function remote<Options = unknown, Result = unknown>(
  command: Command,
  call: (remote: Remote<Options>) => Promise<Result>,
  format: (result: Result, api: ApiClient) => string | Promise<string> = fields,
): void {
  command
    .optionsGroup("Connection and output:")
    .addOption(
      new Option("--url <url>", `the console (default: ${DEFAULT_URL})`).env("AIRLEDGER_URL"),
    )
    .addOption(
      new Option("--token <token>", "in place of `airledger login`").env("AIRLEDGER_TOKEN"),
    )
    .addOption(new Option("--ca-file <file>", "ca.pem, for https").env("AIRLEDGER_CA_FILE"))
    .option("--json", "print the API's JSON")
    .action(async () => {
      const { url, token, caFile, json, ...options } = command.opts<RemoteOptions>();
      const api = new ApiClient(targetOf({ url, token, caFile }));
      const args = command.args as Remote<Options>["args"];
      const result = await call({ api, options: options as Options, args });
      console.log(json ? prettyJson(result) : await format(result, api));
    });
}

export function asTable<Item>(columns: Columns<Item>): (page: Page<Item>) => string {
  return ({ items }) => table(items, columns);
}

/** The body of an update, which must change something. */
export function someChange<Body extends object>(body: Body): Body {
  if (JSON.stringify(body) !== "{}") return body;
  throw new Error("Nothing to change: give at least one option; --help lists them");
}

export function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number above 0.");
}

export function commaList(text: string): string[] {
  return text.split(",").map((item) => item.trim()).filter(Boolean);
}

export function bandList(text: string): string[] {
  return commaList(text.toUpperCase())
    .map((band) => band.replace(/^(2|5|6)(\.4)? ?(G|GHZ)?$/, "$1G"));
}

/** Commander turns a parser's null into "", so a word that stands for null is swapped later. */
export function orNull<Value>(value: Value, word: string): Value | null {
  return value === word ? null : value;
}

export function wholeNumberOr(word: string): (text: string) => number | string {
  return (text) => text === word ? word : wholeNumber(text);
}
