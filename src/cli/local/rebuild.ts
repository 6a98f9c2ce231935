import { join } from "node:path";
import { countEvents } from "../../adapters/sqlite/log-database.ts";
import { holdLock } from "../../adapters/sqlite/process-lock.ts";
import { SqliteCheckpoints } from "../../adapters/sqlite/sqlite-checkpoints.ts";
import { systemClock } from "../../adapters/system/clock.ts";
import { makePrivateDirectory, moveDurably } from "../../adapters/system/durable-file.ts";
import type { EventStore } from "../../app/ports/event-store.ts";
import { ProjectionRunner } from "../../app/runtime/projection-runner.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { PERMANENT_CATEGORIES } from "../../domain/streams.ts";
import { adoptRebuiltModels, rebuiltModelsFile } from "../../controller/read-models.ts";
import type { LocalOptions } from "../local-flags.ts";
import { atIntervals } from "../../adapters/system/progress.ts";
import { localConfig, log, openLog } from "./open-log.ts";

/** Folds the whole log into a new file, and counts the events. `total` is for the progress. */
export async function buildModels(
  store: EventStore,
  file: string,
  total: number | null,
): Promise<number> {
  const report = (folded: number, { metadata }: RecordedEvent): void => {
    const share = total ? ` of ${total} (${Math.min(100, Math.floor(100 * folded / total))}%)` : "";
    console.error(`Folded ${folded}${share} events, through ${metadata.time}`);
  };
  const checkpoints = new SqliteCheckpoints(file, log);
  checkpoints.clear();
  const options = { store, checkpoints, history: checkpoints.history, clock: systemClock, log };
  const runner = new ProjectionRunner({ ...options, onProgress: atIntervals(report, true) });
  try {
    const folded = await runner.start();
    await runner.stop();
    if (!runner.isSaved()) throw new Error(`Cannot write ${file}`);
    checkpoints.close();
    return folded;
  } catch (error) {
    checkpoints.clear();
    throw error;
  }
}

export async function runRebuild(options: LocalOptions): Promise<void> {
  const { dataDir, log: location } = localConfig(options);
  await using owned = new AsyncDisposableStack();
  const store = await openLog(location, owned);
  makePrivateDirectory(dataDir);
  owned.defer(
    holdLock(join(dataDir, "rebuild.lock"), dataDir, { holder: "rebuild", advice: "Wait for it" }),
  );
  const total = "file" in location ? countEvents(location.file, PERMANENT_CATEGORIES) : null;
  const draft = `${rebuiltModelsFile(dataDir)}.part`;
  const folded = await buildModels(store, draft, total);
  moveDurably(draft, rebuiltModelsFile(dataDir));
  console.log(`Rebuilt the read models and the history index from ${folded} events.`);
  try {
    owned.defer(holdLock(join(dataDir, "node.lock"), dataDir));
  } catch (error) {
    if (!messageOf(error).startsWith("Another")) throw error;
    return console.log("A controller is running. It takes them up when it next starts.");
  }
  adoptRebuiltModels(dataDir);
}
