import process from "node:process";
import { buffer, text } from "node:stream/consumers";
import type { Command } from "commander";
import type { ChangeReport } from "../../adapters/http/schemas.ts";
import { decodeText } from "../../adapters/system/decode-text.ts";
import { readBytes } from "../../adapters/system/text-file.ts";
import { type Query, withQuery } from "../api-client.ts";
import { changeReport } from "../change-report.ts";
import { type Remote, remote } from "../remote.ts";

type Body = Uint8Array | string;

/** Adds a command that sends a file to a route which answers with a change report. */
function submitting(
  command: Command,
  route: string,
  contentType: string,
  prepare: (bytes: Uint8Array, file: string) => Body | Promise<Body> = (bytes) => bytes,
): void {
  remote(
    command.argument("<file>", "or - for standard input")
      .option("--dry-run", "show what would change on which APs, and change nothing")
      .option("--if-match <etag>", "only if nothing was edited since the dry run that gave this")
      .option("--comment <text>", "recorded with the change")
      .option("--in-batches", "allow several appends if it exceeds one"),
    async (
      { api, args: [file], options: { ifMatch, ...query } }: Remote<Query & { ifMatch?: string }>,
    ) => {
      const body = await prepare(
        file === "-" ? await buffer(process.stdin) : readBytes(file),
        file,
      );
      const target = withQuery(route, { ...query, limit: 1000 });
      return api.send<ChangeReport>("POST", target, body, { contentType, ifMatch });
    },
    changeReport,
  );
}

export function addImportCommand(group: Command): void {
  submitting(
    group.command("import").description("add and update many, from CSV: MAC, name, profile, room")
      .option("--approve", "approve them too")
      .option("--encoding <name>", "the file's code page, such as windows-1251"),
    "/access-points/import",
    "text/csv",
  );
}

export function addSiteCommands(program: Command): void {
  submitting(
    program.command("apply").description("bring the site to what a YAML file describes")
      .option("--prune", "delete what the file's sections do not list"),
    "/site",
    "application/yaml",
    async (bytes, file) => {
      const yaml = decodeText(bytes, file).replace(/\r\n?/g, "\n");
      if (!yaml.includes("!env")) return yaml;
      // Loaded late, so that no other command waits for the YAML parser.
      return (await import("../site-variables.ts")).withVariables(yaml, process.env);
    },
  );
  remote(
    program.command("export").description("print the site as YAML, without its secrets"),
    async ({ api, json }) => {
      const yaml = await text(await api.open("GET", "/site"));
      return json ? (await import("yaml")).parse(yaml) : yaml.trimEnd();
    },
    (yaml) => yaml,
  );
  submitting(
    program.command("change").description("apply a JSON change set: several edits as one"),
    "/change-sets",
    "application/json",
  );
}
