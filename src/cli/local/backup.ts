import { existsSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { addTrailer, checkLogFile } from "../../adapters/sqlite/backup-file.ts";
import { copyIntoSqlite, copySqliteLog } from "../../adapters/sqlite/log-copies.ts";
import { moveDurably } from "../../adapters/system/durable-file.ts";
import { verifyLog } from "../../app/audit/export.ts";
import { wholeStream } from "../../app/runtime/log-reading.ts";
import type { EventStore } from "../../app/ports/event-store.ts";
import type { AuditKey } from "../../domain/audit/events.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { AUDIT_STREAM } from "../../domain/streams.ts";
import type { LocalOptions } from "../local-flags.ts";
import { printable } from "../output.ts";
import { atIntervals } from "../../adapters/system/progress.ts";
import { localConfig, openLog } from "./open-log.ts";

/** By the log's own key. A fault is told and stops nothing: such a log is still all there is. */
export async function warnIfTampered(store: EventStore): Promise<void> {
  for await (const { type, data } of wholeStream(store, AUDIT_STREAM)) {
    if (type !== "AuditKeyCreated") continue;
    const { fault, checkpoints } = await verifyLog(store, data as AuditKey);
    if (!fault || checkpoints === 0) return;
    return console.error(`Warning: the log fails its audit. ${printable(fault.message)}`);
  }
}

export function removeDatabase(path: string): void {
  for (const suffix of ["", "-wal", "-shm", "-journal"]) rmSync(path + suffix, { force: true });
}

function destination(given: string, takenAt: string): string {
  const isFolder = statSync(given, { throwIfNoEntry: false })?.isDirectory();
  const stamp = takenAt.replace(/[-:]|\.\d+/g, "");
  const file = resolve(isFolder ? join(given, `airledger-${stamp}.backup`) : given);
  if (existsSync(file)) throw new Error(`${file} exists already`);
  if (!isFolder && (/[\\/]$/.test(given) || !existsSync(dirname(file)))) {
    throw new Error(`There is no directory ${/[\\/]$/.test(given) ? given : dirname(file)}`);
  }
  return file;
}

/** The file appears only whole and checked. */
export async function runBackup(to: string, options: LocalOptions): Promise<void> {
  const { log: location } = localConfig(options);
  const takenAt = new Date().toISOString();
  const file = destination(to, takenAt);
  const draft = `${file}.${crypto.randomUUID()}.part`;
  await using owned = new AsyncDisposableStack();
  const source = await openLog(location, owned);
  owned.defer(() => removeDatabase(draft));
  try {
    const report = atIntervals((copied: number) => console.error(`Copied ${copied} events`));
    if ("file" in location) await copySqliteLog(location.file, draft);
    else await copyIntoSqlite(source, draft, report);
    const events = checkLogFile(draft);
    {
      await using reading = new AsyncDisposableStack();
      await warnIfTampered(await openLog({ file: draft }, reading));
    }
    await addTrailer(draft, takenAt);
    moveDurably(draft, file);
    console.log(`Backed up and verified ${events} events: ${file}`);
  } catch (error) {
    throw new Error(`Cannot back up to ${file}: ${messageOf(error)}`);
  }
  console.error("It does not hold the sealing key, and cannot be restored without that.");
}
