import { existsSync } from "node:fs";
import { openLogDatabase } from "../adapters/sqlite/log-database.ts";
import { LogReader } from "../adapters/sqlite/log-reader.ts";
import { holdLock } from "../adapters/sqlite/process-lock.ts";
import { systemClock } from "../adapters/system/clock.ts";
import { writeFileDurably } from "../adapters/system/durable-file.ts";
import { jsonLogger } from "../adapters/system/json-logger.ts";
import { migrate, type Progress } from "../app/migration/migrate.ts";
import { messageOf, Refusal } from "../domain/shared/errors.ts";
import { readConfig } from "../controller/config.ts";
import { migratedNote, openEventStoreDb } from "../controller/connections.ts";

const PROGRESS_INTERVAL_MS = 2_000;

export interface MigrationOptions {
  from?: string;
  to: string;
  dataDir: string;
  eventstorePrefix?: string;
}

export function progressPrinter(): (progress: Progress) => void {
  let last = { step: "", time: 0 };
  return ({ step, done, total }) => {
    const time = systemClock.now();
    if (step === last.step && done !== total && time - last.time < PROGRESS_INTERVAL_MS) return;
    last = { step, time };
    console.error(`${step}: ${done}${total === null ? "" : ` of ${total}`} events`);
  };
}

export async function runMigration({ from, to, ...settings }: MigrationOptions): Promise<void> {
  const locate = (eventstoreUrl?: string) =>
    readConfig({ ...settings, hostname: "localhost", eventstoreUrl }).log;
  const destination = to.startsWith("esdb") ? locate(to) : { file: to };
  if ("file" in destination) throw new Error("--to must be an esdb:// URL");
  const { file } = locate(from && `sqlite:${from.replace(/^sqlite:/, "")}`) as { file: string };
  if (!existsSync(file)) throw new Error(`There is no log at ${file}; name it with --from`);

  await using owned = new AsyncDisposableStack();
  try {
    owned.defer(holdLock(`${file}.lock`, file));
  } catch (error) {
    if (!messageOf(error).startsWith("Another")) throw error;
    throw new Error(`Stop the controller first: it, or another migration, is using ${file}`);
  }
  // A bare reader, which expires nothing while it is read.
  const database = openLogDatabase(file);
  owned.defer(() => database.close());
  const reader = new LogReader(database);
  const log = jsonLogger("warn", console.error);
  const target = await openEventStoreDb(destination, log, owned);

  const { events, streams, copied } = await migrate({
    source: { readAll: (options) => Promise.resolve(reader.all(options)) },
    target,
    onProgress: progressPrinter(),
    beforeCopying: () => target.markMigration("MigrationStarted"),
  }).catch((error: unknown) => {
    const passing = error instanceof Refusal && error.kind === "unavailable";
    throw passing ? new Error(`${error.message}\nRun the same command again to resume`) : error;
  });
  writeFileDurably(migratedNote(file), `Migrated at ${new Date().toISOString()}.\n`, 0o600);
  await target.markMigration("MigrationFinished");
  console.log(`Copied ${copied} events. Verified ${events} events in ${streams} streams.`);
  console.log("Start the nodes on the new log, each with a copy of the same sealing key.");
}
