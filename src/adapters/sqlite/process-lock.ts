import { DatabaseSync } from "node:sqlite";
import { messageOf } from "../../domain/errors.ts";

/**
 * Holds a lock file until the returned function is called. The lock is SQLite's, which the
 * operating system releases however the process ends.
 */
export function holdLock(path: string, guarded: string): () => void {
  let database: DatabaseSync | undefined;
  try {
    database = new DatabaseSync(path);
    database.exec("PRAGMA busy_timeout = 2000; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    return () => database?.close();
  } catch (error) {
    database?.close();
    const locked = messageOf(error).includes("locked");
    throw new Error(
      locked
        ? `Another controller is using ${guarded}`
        : `Cannot create ${path}: ${messageOf(error)}`,
    );
  }
}
