import { Buffer } from "node:buffer";
import type { DatabaseSync, SQLInputValue, SQLOutputValue } from "node:sqlite";
import { zstdCompressSync, zstdDecompressSync } from "node:zlib";
import type { Row } from "../../app/ports/checkpoint-store.ts";
import type {
  EntryFilter,
  EntryRange,
  HistoryIndex,
  Place,
} from "../../app/ports/history-index.ts";
import type { Link } from "../../domain/audit/chain.ts";
import type { Position } from "../../domain/shared/event.ts";
import { nameKey } from "../../domain/network/lookups.ts";
import type { Entry } from "../../projections/history/entries.ts";
import { matchingNumbers } from "./history-search.ts";
import { inTransaction } from "./transaction.ts";

const ENTRIES_PER_WRITE = 10_000;
const ROWS_PER_SNAPSHOT_PART = 500;

const OPTIONAL = ["account", "serial", "object", "kind"];
const INDEXED = ["position", "time", "type", "actorKind", "actor", "change", ...OPTIONAL];

export const HISTORY_SCHEMA = `
  CREATE TABLE IF NOT EXISTS entries (
    number INTEGER PRIMARY KEY, position TEXT NOT NULL, stream TEXT NOT NULL,
    revision INTEGER NOT NULL, type TEXT NOT NULL, time INTEGER NOT NULL, actorKind TEXT NOT NULL,
    actor TEXT NOT NULL, account TEXT, serial TEXT, kind TEXT, object TEXT, change TEXT NOT NULL,
    context TEXT NOT NULL, digest BLOB NOT NULL
  ) STRICT;
  ${
  INDEXED.map((column) =>
    `CREATE INDEX IF NOT EXISTS by_${column} ON entries (${column})
      ${OPTIONAL.includes(column) ? `WHERE ${column} IS NOT NULL` : ""};`
  ).join("\n")
}
  CREATE TABLE IF NOT EXISTS names (
    name TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (name, id)
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS snapshots (
    number INTEGER NOT NULL, part INTEGER NOT NULL, position TEXT NOT NULL, rows BLOB NOT NULL,
    PRIMARY KEY (number, part)
  ) STRICT;
`;

type Stored = Record<string, SQLOutputValue>;

/** An AP's id is its serial, which has an index already. */
function encode(number: number, entry: Entry, digest: string): SQLInputValue[] {
  const { position, stream, revision, type, time, actor, account, serial, thing } = entry;
  const [kind = null, id = null] = thing ?? [];
  return [
    ...[number, position, stream, revision, type, time, actor.kind, actor.id, account, serial],
    ...[kind, kind === "access-point" ? null : id, entry.correlationId],
    JSON.stringify(entry.context),
    Buffer.from(digest, "hex"),
  ];
}

function decode({ actorKind, actor, kind, object, change, context, ...rest }: Stored): Entry {
  const { number: _, digest: __, ...plain } = rest;
  return {
    ...plain,
    actor: { kind: actorKind, id: actor },
    thing: kind === null ? null : [kind, object ?? rest.serial],
    correlationId: change,
    context: JSON.parse(String(context)),
  } as Entry;
}

/** Entries wait in memory until they are many, are asked for, or a checkpoint needs them. */
export class SqliteHistory implements HistoryIndex {
  readonly #waiting: [number: number, entry: Entry, digest: string][] = [];

  constructor(
    private readonly open: () => DatabaseSync,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  add(number: number, entry: Entry, digest: string): void {
    if (this.#waiting.push([number, entry, digest]) % ENTRIES_PER_WRITE === 0) {
      this.#attempt(() => this.flushed());
    }
  }

  flushed(): DatabaseSync {
    const database = this.open();
    if (this.#waiting.length === 0) return database;
    const add = database.prepare(`INSERT INTO entries VALUES (${Array(15).fill("?")})`);
    const name = database.prepare("INSERT OR IGNORE INTO names VALUES (?, ?)");
    inTransaction(database, () => {
      for (const [number, entry, digest] of this.#waiting) {
        add.run(...encode(number, entry, digest));
        const { thing, context } = entry;
        const renamed = context.changes?.some(({ path }) => path === "name");
        if (renamed && context.name) name.run(nameKey(context.name), thing![1]);
      }
    });
    this.#waiting.length = 0;
    return database;
  }

  rewind(number: number): boolean {
    const database = this.flushed();
    for (const table of ["entries", "snapshots"]) {
      database.prepare(`DELETE FROM ${table} WHERE number > ?`).run(number);
    }
    return this.#one("SELECT coalesce(max(number), 0) AS last FROM entries")!.last === number;
  }

  search(filter: EntryFilter, range: EntryRange): Entry[] {
    const database = this.flushed();
    const read = database.prepare("SELECT * FROM entries WHERE number = ?");
    return matchingNumbers(database, filter, range).map((number) => decode(read.get(number)!));
  }

  at(position: Position): Entry | undefined {
    const row = this.#one("SELECT * FROM entries WHERE position = ?", position);
    return row && decode(row);
  }

  idsNamed(name: string): string[] {
    return this.#all("SELECT id FROM names WHERE name = ? LIMIT 100", nameKey(name))
      .map(({ id }) => String(id));
  }

  links(after: number, limit: number): Link[] {
    return this.#all(
      `SELECT stream, revision, lower(hex(digest)) AS digest FROM entries
        WHERE number > ? ORDER BY number LIMIT ?`,
      after,
      limit,
    ) as unknown as Link[];
  }

  cutAt(time: number): Place | null {
    const cut = this.#one(
      `WITH anchor AS (SELECT number FROM entries WHERE time <= ?1
          ORDER BY time DESC, number DESC LIMIT 1),
        beyond AS (SELECT number FROM entries NOT INDEXED
          WHERE number > (SELECT number FROM anchor) AND time > ?1 ORDER BY number LIMIT 1)
      SELECT number, position FROM entries WHERE EXISTS (SELECT 1 FROM anchor) AND number =
        coalesce((SELECT number - 1 FROM beyond), (SELECT max(number) FROM entries))`,
      time,
    );
    return cut as Place | undefined ?? null;
  }

  addSnapshot({ number, position }: Place, rows: Row[]): void {
    this.#attempt(() => {
      const database = this.flushed();
      const add = database.prepare("INSERT INTO snapshots VALUES (?, ?, ?, ?)");
      inTransaction(database, () => {
        for (let start = 0; start < rows.length; start += ROWS_PER_SNAPSHOT_PART) {
          const part = JSON.stringify(rows.slice(start, start + ROWS_PER_SNAPSHOT_PART));
          add.run(number, start, position, zstdCompressSync(part));
        }
      });
    });
  }

  snapshotUpTo(limit: number): ReturnType<HistoryIndex["snapshotUpTo"]> {
    const place = this.#one(
      "SELECT number, position FROM snapshots WHERE number <= ? ORDER BY number DESC LIMIT 1",
      limit,
    ) as Place | undefined;
    const rows = (): Iterable<Row[]> =>
      this.#all("SELECT rows FROM snapshots WHERE number = ? ORDER BY part", place!.number).values()
        .map(({ rows }) => JSON.parse(zstdDecompressSync(rows as Uint8Array).toString()));
    return place ? { ...place, rows } : null;
  }

  /** A fold goes on whatever becomes of the index. */
  #attempt(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.onFailure(error);
    }
  }

  #one(sql: string, ...values: SQLInputValue[]): Stored | undefined {
    return this.flushed().prepare(sql).get(...values);
  }

  #all(sql: string, ...values: SQLInputValue[]): Stored[] {
    return this.flushed().prepare(sql).all(...values);
  }
}
