import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";

/** Where a rebuild leaves its result while a controller uses the old one. */
export function rebuiltModelsFile(dataDir: string): string {
  return join(dataDir, "read-models.rebuilt.db");
}

/** Gives the read models' file, having put a rebuilt one in its place. It needs the node's lock. */
export function adoptRebuiltModels(dataDir: string): string {
  const file = join(dataDir, "read-models.db");
  const rebuilt = rebuiltModelsFile(dataDir);
  if (!existsSync(rebuilt)) return file;
  for (const suffix of ["", "-wal", "-shm"]) rmSync(file + suffix, { force: true });
  renameSync(rebuilt, file);
  return file;
}
