// Chooses the adapters. Those for a cluster are loaded only when they are used.
import { dirname } from "node:path";
import { inProcessBus } from "../../adapters/bus/in-process-bus.ts";
import { holdLock } from "../../adapters/sqlite/process-lock.ts";
import { SqliteEventStore } from "../../adapters/sqlite/sqlite-event-store.ts";
import { systemClock } from "../../adapters/system/clock.ts";
import { makePrivateDirectory } from "../../adapters/system/durable-file.ts";
import type { Bus } from "../../app/ports/bus.ts";
import type { Clock } from "../../app/ports/clock.ts";
import type { EventStore } from "../../app/ports/event-store.ts";
import type { Logger } from "../../app/ports/logger.ts";
import { sleep } from "../../app/timing.ts";
import { messageOf, Refusal } from "../../domain/errors.ts";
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

/** A SQLite log is shared only among nodes that have a bus: others could not reach each other. */
export async function openStore(
  location: LogLocation,
  { clock, log, alone }: { clock: Clock; log: Logger; alone: boolean },
  owned: AsyncDisposableStack,
): Promise<EventStore> {
  let store: EventStore;
  if ("file" in location) {
    makePrivateDirectory(dirname(location.file));
    owned.defer(holdLock(`${location.file}.lock`, location.file, { shared: !alone }));
    store = new SqliteEventStore({ path: location.file, clock, log });
  } else {
    const { parseEsdbUrl } = await import("../../adapters/esdb/address.ts");
    const { EsdbEventStore } = await import("../../adapters/esdb/esdb-event-store.ts");
    const options = { address: parseEsdbUrl(location.url), prefix: location.prefix, log };
    store = await whenAvailable(log, () => EsdbEventStore.open({ ...options, clock: systemClock }));
  }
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
  const { NatsBus } = await import("../../adapters/bus/nats-bus.ts");
  const options = { settings: nats, name: `airledger ${nodeName}`, clock: systemClock, log };
  return whenAvailable(log, () => NatsBus.open(options));
}
