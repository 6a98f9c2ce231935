import process from "node:process";
import { type Command, Option } from "commander";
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
  at?: string;
}

/** What a command's action is given. */
export interface Remote<Options> {
  api: ApiClient;
  options: Options;
  args: [string, ...string[]];
  json: boolean;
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
      const { url, token, caFile, json, at, ...options } = command.opts<RemoteOptions>();
      const api = new ApiClient({ ...targetOf({ url, token, caFile }), at });
      const args = command.args as Remote<Options>["args"];
      const result = await call({ api, options: options as Options, args, json: !!json });
      if (result !== undefined) console.log(json ? prettyJson(result) : await format(result, api));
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
