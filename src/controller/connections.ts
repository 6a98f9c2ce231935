// Chooses the adapters. Those for a cluster are loaded only when they are used.
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { inProcessBus } from "../adapters/bus/in-process-bus.ts";
import type { EsdbEventStore } from "../adapters/esdb/esdb-event-store.ts";
import { refuseIfDamaged } from "../adapters/sqlite/log-database.ts";
import { holdLock } from "../adapters/sqlite/process-lock.ts";
import { SqliteEventStore } from "../adapters/sqlite/sqlite-event-store.ts";
import { systemClock } from "../adapters/system/clock.ts";
import { makePrivateDirectory } from "../adapters/system/durable-file.ts";
import type { Bus } from "../app/ports/bus.ts";
import type { Clock } from "../app/ports/clock.ts";
import type { EventStore } from "../app/ports/event-store.ts";
import type { Logger } from "../app/ports/logger.ts";
import { sleep } from "../app/runtime/timing.ts";
import { messageOf, Refusal } from "../domain/shared/errors.ts";
import type { ControllerConfig, LogLocation } from "./config.ts";

const START_PATIENCE_MS = 20_000;
const RETRY_MS = 1_000;

/** A server that starts together with this node may need a moment. */
async function whenAvailable<Result>(log: Logger, open: () => Promise<Result>): Promise<Result> {
  const deadline = systemClock.now() + START_PATIENCE_MS;
  for (let attempt = 0;; attempt++) {
    try {
      return await open();
    } catch (error) {
      const passing = error instanceof Refusal && error.kind === "unavailable";
      if (!passing || systemClock.now() > deadline) throw error;
      if (attempt === 0) log.warn("Waiting for a server", { error: messageOf(error) });
      await sleep(systemClock, RETRY_MS);
    }
  }
}

export async function openEventStoreDb(
  { url, prefix }: Extract<LogLocation, { url: string }>,
  log: Logger,
  owned: AsyncDisposableStack,
): Promise<EsdbEventStore> {
  const { parseEsdbUrl } = await import("../adapters/esdb/address.ts");
  const { EsdbEventStore } = await import("../adapters/esdb/esdb-event-store.ts");
  const options = { address: parseEsdbUrl(url), prefix, clock: systemClock, log };
  const store = await whenAvailable(log, () => EsdbEventStore.open(options));
  owned.defer(() => store.close());
  return store;
}

/** Left beside a log that was migrated. A node on the old log would undo every later change. */
export function migratedNote(file: string): string {
  return `${file}.migrated`;
}

export function requireNotMigrated(file: string): void {
  if (existsSync(migratedNote(file))) {
    throw new Error(
      `${file} was migrated to EventStoreDB; set AIRLEDGER_EVENTSTORE_URL. To go back to it as it ` +
        `was then, delete ${migratedNote(file)}`,
    );
  }
}

export async function openStore(
  location: LogLocation,
  { clock, log, alone }: { clock: Clock; log: Logger; alone: boolean },
  owned: AsyncDisposableStack,
): Promise<EventStore> {
  if ("url" in location) {
    const store = await openEventStoreDb(location, log, owned);
    if (!await store.isHalfMigrated()) return store;
    throw new Error("A migration into this log is unfinished; run `airledger migrate` again");
  }
  const { file } = location;
  requireNotMigrated(file);
  makePrivateDirectory(dirname(file));
  // Only nodes that have a bus share the file: others could not reach each other.
  owned.defer(holdLock(`${file}.lock`, file, { shared: !alone }));
  refuseIfDamaged(file);
  const store = new SqliteEventStore({ path: file, clock, log });
  owned.defer(() => store.close());
  return store;
}

export async function openBus(
  { nats, nodeName }: ControllerConfig,
  { clock, log }: { clock: Clock; log: Logger },
): Promise<Bus> {
  if (!nats) {
    return inProcessBus(
      clock,
      (error) => log.error("A bus listener failed", { error: messageOf(error) }),
    );
  }
  const { NatsBus } = await import("../adapters/bus/nats-bus.ts");
  const options = { settings: nats, name: `airledger ${nodeName}`, clock: systemClock, log };
  return whenAvailable(log, () => NatsBus.open(options));
}
