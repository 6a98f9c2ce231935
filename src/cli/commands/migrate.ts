import { type Command, Option } from "commander";

export function addMigrateCommand(program: Command): void {
  program.command("migrate")
    .description("copy a SQLite log into EventStoreDB and verify it; run it again to resume")
    .addOption(new Option("--from <file>", "the log (default: events.db in the data directory)"))
    .addOption(
      new Option("--to <url>", "esdb://…").env("AIRLEDGER_EVENTSTORE_URL").makeOptionMandatory(),
    )
    .addOption(new Option("--data-dir <path>").env("AIRLEDGER_DATA_DIR").default("data"))
    .addOption(new Option("--eventstore-prefix <prefix>").env("AIRLEDGER_EVENTSTORE_PREFIX"))
    .action(async (options) => {
      const { runMigration } = await import("../migration.ts");
      await runMigration(options);
    });
}
