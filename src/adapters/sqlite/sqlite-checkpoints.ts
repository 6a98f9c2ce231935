import { rmSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import type { Checkpoint, CheckpointStore, Row } from "../../app/ports/checkpoint-store.ts";
import type { Logger } from "../../app/ports/logger.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { HISTORY_SCHEMA, SqliteHistory } from "./sqlite-history.ts";
import { inTransaction } from "./transaction.ts";

const SCHEMA = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = NORMAL;
  CREATE TABLE IF NOT EXISTS checkpoint (id INTEGER PRIMARY KEY, value TEXT NOT NULL) STRICT;
  CREATE TABLE IF NOT EXISTS rows (
    name TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (name, key)
  ) STRICT;
  ${HISTORY_SCHEMA}
`;

/** Read models in a file of their own, which is replaced if it is damaged. */
export class SqliteCheckpoints implements CheckpointStore {
  #database: DatabaseSync | undefined;
  /** In the same file, so that it can never be behind the checkpoint. */
  readonly history = new SqliteHistory(
    () => this.#open(),
    (error) => this.log.warn("Could not write the history index", { error: messageOf(error) }),
  );

  constructor(private readonly path: string, private readonly log: Logger) {}

  load(): { checkpoint: Checkpoint; rows: Row[] } | null {
    try {
      const database = this.#open();
      const stored = database.prepare("SELECT value FROM checkpoint").get();
      if (!stored) return null;
      const rows = database.prepare("SELECT name, key, value FROM rows").all().map((row) => ({
        table: String(row.name),
        key: String(row.key),
        value: JSON.parse(String(row.value)),
      }));
      return { checkpoint: JSON.parse(String(stored.value)), rows };
    } catch (error) {
      this.log.warn("The read models are damaged; rebuilding them", { error: messageOf(error) });
      this.clear();
      return null;
    }
  }

  save(checkpoint: Checkpoint, changes: Row[]): void {
    const database = this.history.flushed();
    const put = database.prepare("INSERT OR REPLACE INTO rows VALUES (?, ?, ?)");
    const remove = database.prepare("DELETE FROM rows WHERE name = ? AND key = ?");
    inTransaction(database, () => {
      for (const { table, key, value } of changes) {
        if (value === undefined) remove.run(table, key);
        else put.run(table, key, JSON.stringify(value));
      }
      database.prepare("INSERT OR REPLACE INTO checkpoint VALUES (1, ?)")
        .run(JSON.stringify(checkpoint));
    });
  }

  clear(): void {
    this.close();
    for (const suffix of ["", "-wal", "-shm"]) rmSync(this.path + suffix, { force: true });
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  #open(): DatabaseSync {
    if (this.#database) return this.#database;
    this.#database = new DatabaseSync(this.path);
    this.#database.exec(SCHEMA);
    return this.#database;
  }
}
