import { DatabaseSync } from "node:sqlite";
import { messageOf } from "../../domain/shared/errors.ts";

const SHARING =
  "Nodes share no data directory, and share a log only if all of them have AIRLEDGER_NATS_URL";

/**
 * Holds a lock file until the returned function is called. The lock is SQLite's, which the
 * operating system releases however the process ends. Any number may hold it `shared`.
 */
export function holdLock(
  path: string,
  guarded: string,
  { shared = false, holder = "controller", advice = SHARING } = {},
): () => void {
  let database: DatabaseSync | undefined;
  try {
    database = new DatabaseSync(path);
    const lock = shared ? "BEGIN; SELECT count(*) FROM sqlite_schema" : "BEGIN EXCLUSIVE";
    database.exec(`PRAGMA busy_timeout = 2000; PRAGMA journal_mode = OFF; ${lock}`);
    return () => database?.close();
  } catch (error) {
    database?.close();
    const locked = messageOf(error).includes("locked");
    throw new Error(
      locked
        ? `Another ${holder} is using ${guarded}. ${advice}`
        : `Cannot create ${path}: ${messageOf(error)}`,
    );
  }
}
