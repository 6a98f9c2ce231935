import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { requireSealingKey } from "../../adapters/sealing/key-ring.ts";
import { checkLogFile, extractLog } from "../../adapters/sqlite/backup-file.ts";
import { skipLostPositions } from "../../adapters/sqlite/log-copies.ts";
import { countEvents } from "../../adapters/sqlite/log-database.ts";
import { holdLock } from "../../adapters/sqlite/process-lock.ts";
import { SqliteEventStore } from "../../adapters/sqlite/sqlite-event-store.ts";
import { systemClock } from "../../adapters/system/clock.ts";
import { makePrivateDirectory, moveDurably } from "../../adapters/system/durable-file.ts";
import { migrate } from "../../app/migration/migrate.ts";
import { newOrigin } from "../../app/runtime/origin.ts";
import type { EventStore } from "../../app/ports/event-store.ts";
import { newId } from "../../app/runtime/random.ts";
import { currentVersion } from "../../domain/catalogue.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { isoTime } from "../../domain/shared/event.ts";
import { AUDIT_STREAM, PERMANENT_CATEGORIES } from "../../domain/streams.ts";
import type { ControllerConfig } from "../../controller/config.ts";
import { migratedNote, openEventStoreDb } from "../../controller/connections.ts";
import { adoptRebuiltModels, rebuiltModelsFile } from "../../controller/read-models.ts";
import type { LocalOptions } from "../local-flags.ts";
import { progressPrinter } from "../migration.ts";
import { removeDatabase, warnIfTampered } from "./backup.ts";
import { localConfig, log } from "./open-log.ts";
import { buildModels } from "./rebuild.ts";

export interface RestoreOptions extends LocalOptions {
  replace?: boolean;
  check?: boolean;
}

interface Prepared {
  events: number;
  takenAt: string;
}

async function noteRestore(store: EventStore, backupTakenAt: string): Promise<void> {
  const type = "LogRestored";
  const time = isoTime(systemClock.now());
  const origin = newOrigin({ kind: "system", id: "restore" });
  const metadata = { version: currentVersion(type), time, ...origin };
  await store.append(
    AUDIT_STREAM,
    [{ id: newId(), type, data: { backupTakenAt }, metadata }],
    "any",
  );
}

/** Makes a log and its read models from a backup. It proves that a controller can start on them. */
async function prepare(
  backup: string,
  keyFile: string,
  path: string,
  models: string,
): Promise<Prepared> {
  try {
    const stated = await extractLog(backup, path);
    if (!stated) console.error("Warning: it is a plain copy of a log, and has no checksum.");
    const events = checkLogFile(path);
    skipLostPositions(path, systemClock.now());
    const store = new SqliteEventStore({ path, clock: systemClock, log });
    try {
      const [last] = await store.readAll({ backwards: true, limit: 1 });
      if (!last) throw new Error("It holds no events");
      await requireSealingKey(store, keyFile);
      await warnIfTampered(store);
      const takenAt = stated ?? last.metadata.time;
      await noteRestore(store, takenAt);
      await buildModels(store, models, countEvents(path, PERMANENT_CATEGORIES));
      return { events, takenAt };
    } finally {
      await store.close();
    }
  } catch (error) {
    throw new Error(`Cannot restore ${backup}. ${messageOf(error)}`);
  }
}

/** Gives the directory that now holds it. */
function setAside(file: string): string {
  const folder = `${file}.replaced-${isoTime(systemClock.now()).replace(/[-:.]/g, "")}`;
  mkdirSync(folder, { mode: 0o700 });
  for (const part of [`${file}-wal`, `${file}-shm`, migratedNote(file), file].filter(existsSync)) {
    renameSync(part, join(folder, basename(part)));
  }
  return folder;
}

async function restoreToFile(
  backup: string,
  { dataDir, keyFile }: ControllerConfig,
  file: string,
  replace: boolean,
): Promise<Prepared> {
  using owned = new DisposableStack();
  for (
    const [folder, lock] of [[dataDir, join(dataDir, "node.lock")], [dirname(file), `${file}.lock`]]
  ) {
    makePrivateDirectory(folder!);
    owned.defer(holdLock(lock!, folder!, { advice: "Stop it first" }));
  }
  if (existsSync(file) && !replace) {
    throw new Error(`There is a log at ${file}. With --replace, it is set aside and kept`);
  }
  const drafts = [`${file}.restoring`, `${rebuiltModelsFile(dataDir)}.restoring`] as const;
  drafts.forEach(removeDatabase);
  owned.defer(() => drafts.forEach(removeDatabase));
  const prepared = await prepare(backup, keyFile, ...drafts);
  // A journal without its log would be applied to the restored one.
  if ([file, `${file}-wal`, migratedNote(file)].some(existsSync)) {
    console.log(`The log that was there is now in ${setAside(file)}`);
  }
  moveDurably(drafts[0], file);
  moveDurably(drafts[1], rebuiltModelsFile(dataDir));
  adoptRebuiltModels(dataDir);
  return prepared;
}

export async function runRestore(backup: string, options: RestoreOptions): Promise<void> {
  const config = localConfig(options);
  const { log: location, keyFile } = config;
  if (!existsSync(backup)) throw new Error(`There is no file ${backup}`);
  const told = ({ events, takenAt }: Prepared): string => `${events} events, as of ${takenAt}`;
  if ("file" in location && !options.check) {
    const prepared = await restoreToFile(backup, config, location.file, !!options.replace);
    return console.log(`Restored and verified ${told(prepared)}. Start with the key ${keyFile}`);
  }
  await using owned = new AsyncDisposableStack();
  const folder = mkdtempSync(join(tmpdir(), "airledger-restore-"));
  owned.defer(() => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, "events.db");
  const prepared = await prepare(backup, keyFile, path, join(folder, "read-models.db"));
  if (options.check || "file" in location) {
    return console.log(`The backup can be restored with this key: ${told(prepared)}.`);
  }
  const source = new SqliteEventStore({ path, clock: systemClock, log, readOnly: true });
  owned.defer(() => source.close());
  const target = await openEventStoreDb(location, log, owned);
  const beforeCopying = () => target.markMigration("MigrationStarted");
  await migrate({ source, target, onProgress: progressPrinter(), beforeCopying });
  await target.markMigration("MigrationFinished");
  console.log(`Restored and verified ${told(prepared)}. Start the nodes with the key ${keyFile}`);
}
