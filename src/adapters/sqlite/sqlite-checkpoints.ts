import { rmSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import type { Checkpoint, CheckpointStore, Row } from "../../app/ports/checkpoint-store.ts";
import type { Logger } from "../../app/ports/logger.ts";
import { messageOf } from "../../domain/errors.ts";

const SCHEMA = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = NORMAL;
  CREATE TABLE IF NOT EXISTS checkpoint (id INTEGER PRIMARY KEY, value TEXT NOT NULL) STRICT;
  CREATE TABLE IF NOT EXISTS rows (
    name TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (name, key)
  ) STRICT;
`;

/** Read models in a file of their own, which is replaced if it is damaged. */
export class SqliteCheckpoints implements CheckpointStore {
  #database: DatabaseSync | undefined;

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
    const database = this.#open();
    const put = database.prepare("INSERT OR REPLACE INTO rows VALUES (?, ?, ?)");
    const remove = database.prepare("DELETE FROM rows WHERE name = ? AND key = ?");
    database.exec("BEGIN");
    try {
      for (const { table, key, value } of changes) {
        if (value === undefined) remove.run(table, key);
        else put.run(table, key, JSON.stringify(value));
      }
      database.prepare("INSERT OR REPLACE INTO checkpoint VALUES (1, ?)")
        .run(JSON.stringify(checkpoint));
      database.exec("COMMIT");
    } finally {
      if (database.isTransaction) database.exec("ROLLBACK");
    }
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
    this.#database ??= new DatabaseSync(this.path);
    this.#database.exec(SCHEMA);
    return this.#database;
  }
}
