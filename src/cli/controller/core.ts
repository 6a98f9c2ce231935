import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { inProcessBus } from "../../adapters/bus/in-process-bus.ts";
import { jweSealer } from "../../adapters/sealing/jwe-sealer.ts";
import { loadSealingKey } from "../../adapters/sealing/key-file.ts";
import { holdLock } from "../../adapters/sqlite/process-lock.ts";
import { SqliteCheckpoints } from "../../adapters/sqlite/sqlite-checkpoints.ts";
import { SqliteEventStore } from "../../adapters/sqlite/sqlite-event-store.ts";
import { announceChange } from "../../app/change-feed.ts";
import { Ledger } from "../../app/ledger.ts";
import type { Clock } from "../../app/ports/clock.ts";
import type { EventStore } from "../../app/ports/event-store.ts";
import type { Logger } from "../../app/ports/logger.ts";
import type { Sealer } from "../../app/ports/sealer.ts";
import { ProjectionRunner } from "../../app/projection-runner.ts";
import type { Services } from "../../app/services.ts";
import { messageOf } from "../../domain/errors.ts";
import { KeyedCertificate } from "../../domain/pki/events.ts";
import { PKI_STREAM } from "../../domain/streams.ts";
import type { ControllerConfig } from "./config.ts";

export interface Environment {
  clock: Clock;
  log: Logger;
  /** Lets a test slow the store or make it fail. */
  wrapStore?: (store: EventStore) => EventStore;
}

/** The CA's key is the first thing ever sealed, so it shows whether this is the right key. */
async function openSealer(keyFile: string, store: EventStore): Promise<Sealer> {
  const logIsEmpty = (await store.readAll({ limit: 1 })).length === 0;
  const sealer = await jweSealer(loadSealingKey(keyFile, { logIsEmpty }));
  const [authority] = await store.read(PKI_STREAM, { limit: 1 });
  if (authority) {
    await sealer.unseal(KeyedCertificate.parse(authority.data).privateKey).catch(() => {
      throw new Error(`The sealing key ${keyFile} is not the one that this log was sealed with`);
    });
  }
  return sealer;
}

/** Opens the log and brings the read models level with it. It appends nothing. */
export async function openCore(
  { dataDir, logFile, keyFile, nodeName }: ControllerConfig,
  { clock, log, wrapStore = (store) => store }: Environment,
  owned: AsyncDisposableStack,
): Promise<{ services: Services; projections: ProjectionRunner }> {
  for (const directory of [dataDir, dirname(logFile)]) {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
  }
  owned.defer(holdLock(join(dataDir, "node.lock"), dataDir));
  // With no bus between them, two nodes on one log would each take the other's APs for lost.
  owned.defer(holdLock(`${logFile}.lock`, logFile));

  const store = wrapStore(new SqliteEventStore({ path: logFile, clock, log }));
  owned.defer(() => store.close());
  const sealer = await openSealer(keyFile, store);

  const checkpoints = new SqliteCheckpoints(join(dataDir, "read-models.db"), log);
  owned.defer(() => checkpoints.close());
  const projections = new ProjectionRunner({ store, checkpoints, clock, log });
  owned.defer(() => projections.stop());
  log.info("The read models are current", { eventsFolded: await projections.start() });

  const bus = inProcessBus(
    clock,
    (error) => log.error("A bus listener failed", { error: messageOf(error) }),
  );
  owned.defer(() => bus.close());
  const onAppend = (stream: string): void => announceChange(bus, stream);
  const ledger = new Ledger({ store, projections, clock, onAppend });
  return { services: { node: nodeName, ledger, store, bus, sealer, clock, log }, projections };
}
