import type { Command } from "commander";
import { localFlags } from "../local-flags.ts";

/** These work on the log itself, so they run on the controller's machine and need no token. */
export function addBackupCommands(program: Command): void {
  localFlags(
    program.command("backup").description(
      "copy the log to a file and verify it, also while running",
    )
      .argument("<file>", "or a directory, in which it is named by the time"),
  ).action(async (file, options) => (await import("../local/backup.ts")).runBackup(file, options));

  localFlags(
    program.command("restore").description("verify a backup and make it the log")
      .argument("<file>")
      .option("--replace", "set aside the SQLite log that is there")
      .option("--check", "only try the backup and the sealing key, and change nothing"),
    "keyFile",
  ).action(async (file, options) =>
    (await import("../local/restore.ts")).runRestore(file, options)
  );

  localFlags(
    program.command("projections").description("manage the read models")
      .command("rebuild").description("fold them and the history index anew from the log"),
  ).action(async (options) => (await import("../local/rebuild.ts")).runRebuild(options));
}
