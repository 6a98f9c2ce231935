import { createWriteStream, existsSync, rmSync } from "node:fs";
import process from "node:process";
import { pipeline } from "node:stream/promises";
import { type Command, Option } from "commander";
import type { AuditView } from "../../adapters/http/routes/audit.ts";
import { moveDurably } from "../../adapters/system/durable-file.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import type { ApiClient } from "../api-client.ts";
import { verdictText } from "../history-output.ts";
import { localFlags } from "../local-flags.ts";
import type { VerifyOptions } from "../local/verify.ts";
import { fields } from "../output.ts";
import { instant } from "../range-flags.ts";
import { type Remote, remote } from "../remote.ts";

/** A file appears only whole, and replaces none. */
async function download(api: ApiClient, file: string): Promise<void> {
  if (existsSync(file)) throw new Error(`${file} exists already`);
  const response = await api.open("GET", "/audit/export");
  const draft = `${file}.${crypto.randomUUID()}.part`;
  try {
    if (file === "-") return await pipeline(response, process.stdout, { end: false });
    await pipeline(response, createWriteStream(draft, { mode: 0o600 }));
    moveDurably(draft, file);
    console.error(`Wrote ${file}`);
  } catch (error) {
    throw new Error(
      `The export to ${file} was cut short: ${messageOf(error).replace(draft, file)}`,
    );
  } finally {
    rmSync(draft, { force: true });
  }
}

export function addAuditCommands(program: Command): void {
  const group = program.command("audit").description("export the log, and prove that it is intact");
  const show = ({ api }: Remote<unknown>) => api.send<AuditView>("GET", "/audit");
  remote(
    group.command("status").description("show how far the log is signed"),
    show,
    ({ publicKey: _, ...status }) => fields(status),
  );
  remote(
    group.command("key").description(
      "print the public key; keep it where operators cannot change it",
    ),
    show,
    ({ publicKey }) => publicKey.trimEnd(),
  );
  remote(
    group.command("export").description("write the history as JSON Lines, with a signed manifest")
      .argument("[file]", "left out: standard output"),
    ({ api, args }) => download(api, args.at(0) ?? "-"),
  );
  const verify = group.command("verify")
    .description("check an export or the live log; exits with 1 and names the first fault")
    .argument("[export]", "or - for standard input. Left out: the running controller's log")
    .requiredOption("--public-key <file>", "as `audit key` printed it")
    .option("--anchor <anchor>", "from an earlier check: the log must have only grown since")
    .option("--direct", "read the log itself, with no controller, where the flags below say");
  for (const flag of ["data-dir", "eventstore-url"]) {
    verify.on(`option:${flag}`, () => verify.setOptionValue("direct", true));
  }
  remote(localFlags(verify), async ({ api, args, options }: Remote<VerifyOptions>) => {
    const { runVerify } = await import("../local/verify.ts");
    const verdict = await runVerify(args.at(0), api, options);
    if (!verdict.intact) process.exitCode = 1;
    return verdict;
  }, verdictText);

  program.command("replay").description("show the past from an export alone, with no controller")
    .argument("<export>", "from `audit export`")
    .argument("[route]", "of the API, such as wlans or access-points/<mac>/expected-state")
    .addOption(
      new Option("--until <time>", "the instant (default: the export's end)").argParser(instant),
    )
    .option("--since <time>", "list what differs from this earlier instant", instant)
    .option("--public-key <file>", "check it against this key, and not only its own")
    .option("--json", "print the differences as JSON too")
    .action(async (file, route, options) => {
      const { runReplay } = await import("../local/replay.ts");
      await runReplay(file, route, options);
    });
}
