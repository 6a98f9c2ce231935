import { join } from "node:path";
import { openKeyRing, requireSealingKey } from "../adapters/sealing/key-ring.ts";
import { holdLock } from "../adapters/sqlite/process-lock.ts";
import { SqliteCheckpoints } from "../adapters/sqlite/sqlite-checkpoints.ts";
import { systemClock } from "../adapters/system/clock.ts";
import { makePrivateDirectory } from "../adapters/system/durable-file.ts";
import { announceRecord } from "../app/runtime/change-feed.ts";
import type { Deployment } from "../app/cluster/membership.ts";
import { Ledger } from "../app/runtime/ledger.ts";
import type { Clock } from "../app/ports/clock.ts";
import type { EventStore } from "../app/ports/event-store.ts";
import type { HistoryIndex } from "../app/ports/history-index.ts";
import type { Logger } from "../app/ports/logger.ts";
import type { KeyRing } from "../app/ports/sealer.ts";
import { ProjectionRunner } from "../app/runtime/projection-runner.ts";
import type { Services } from "../app/runtime/services.ts";
import { sleep } from "../app/runtime/timing.ts";
import { atIntervals } from "../adapters/system/progress.ts";
import type { ControllerConfig } from "./config.ts";
import { openBus, openStore } from "./connections.ts";
import { adoptRebuiltModels } from "./read-models.ts";

const MAKE_WAY_MS = 20;

export interface Environment {
  clock: Clock;
  log: Logger;
  /** Lets a test slow the store or make it fail. */
  wrapStore?: (store: EventStore) => EventStore;
}

export interface Core {
  services: Services;
  projections: ProjectionRunner;
  deployment: Deployment;
  history: HistoryIndex;
  keyRing: KeyRing;
}

/** Opens the log and the bus, and brings the read models level. It appends nothing. */
export async function openCore(
  config: ControllerConfig,
  { clock, log, wrapStore = (store) => store }: Environment,
  owned: AsyncDisposableStack,
): Promise<Core> {
  const { dataDir, keyFile, nodeName } = config;
  makePrivateDirectory(dataDir);
  owned.defer(holdLock(join(dataDir, "node.lock"), dataDir));
  const alone = "file" in config.log && !config.nats;
  const bus = await openBus(config, { clock, log });
  owned.defer(() => bus.close());
  const store = wrapStore(await openStore(config.log, { clock, log, alone }, owned));

  await requireSealingKey(store, keyFile);

  const checkpoints = new SqliteCheckpoints(adoptRebuiltModels(dataDir), log);
  owned.defer(() => checkpoints.close());
  const { history } = checkpoints;
  const onProgress = atIntervals((eventsFolded: number) =>
    log.info("Building the read models", { eventsFolded })
  );
  const projections = new ProjectionRunner({ store, checkpoints, history, clock, log, onProgress });
  owned.defer(() => projections.stop());
  log.info("The read models are current", { eventsFolded: await projections.start() });
  const sealer = await openKeyRing(keyFile, projections.models, log);

  const onRecord = (stream: string): void => announceRecord(bus, stream);
  const shared = alone ? undefined : { makeWay: () => sleep(systemClock, MAKE_WAY_MS) };
  const ledger = new Ledger({ store, projections, clock, onRecord, shared });
  const services = { node: nodeName, ledger, store, bus, sealer, clock, log };
  return {
    services,
    projections,
    history,
    keyRing: sealer,
    deployment: alone ? "alone" : config.nats ? "cluster" : "without-bus",
  };
}
