// For commands that read the log themselves, whether or not a controller is running on it.
import { existsSync } from "node:fs";
import { SqliteEventStore } from "../../adapters/sqlite/sqlite-event-store.ts";
import { systemClock } from "../../adapters/system/clock.ts";
import { jsonLogger } from "../../adapters/system/json-logger.ts";
import type { EventStore } from "../../app/ports/event-store.ts";
import { NETWORK_STREAM } from "../../domain/streams.ts";
import { type ControllerConfig, type LogLocation, readConfig } from "../../controller/config.ts";
import { openEventStoreDb, requireNotMigrated } from "../../controller/connections.ts";
import type { LocalOptions } from "../local-flags.ts";

export const log = jsonLogger("warn", console.error);

export function localConfig(options: LocalOptions): ControllerConfig {
  const { dataDir, keyFile, eventstoreUrl, eventstorePrefix } = options;
  return readConfig({ dataDir, keyFile, eventstoreUrl, eventstorePrefix, hostname: "localhost" });
}

function openFile(path: string, owned: AsyncDisposableStack): EventStore {
  if (!existsSync(path)) throw new Error(`There is no log at ${path}; give --data-dir`);
  requireNotMigrated(path);
  const store = new SqliteEventStore({ path, clock: systemClock, log, readOnly: true });
  owned.defer(() => store.close());
  return store;
}

export async function openLog(
  location: LogLocation,
  owned: AsyncDisposableStack,
): Promise<EventStore> {
  const store = "url" in location
    ? await openEventStoreDb(location, log, owned)
    : openFile(location.file, owned);
  const [first] = await store.read(NETWORK_STREAM, { limit: 1 });
  if (!first) throw new Error("The log is empty: no controller has run on it");
  return store;
}
