import { statSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { messageOf } from "../../domain/shared/errors.ts";

/** "AirL". */
const APPLICATION_ID = 0x4169724c;
/** Format 2 adds the short form of metadata, so a log of format 1 is one of format 2 as it is. */
const FORMAT_VERSION = 2;

/** Reading more would hold up a start. A backup checks every page of any log. */
const MAX_CHECKED_BYTES = 256 * 1024 * 1024;
const WHOLE_CHECK = "PRAGMA quick_check(1)";
const ENDS_CHECK = `SELECT (SELECT count(*) FROM streams) + (SELECT min(position) FROM events) +
  (SELECT max(position) FROM events)`;

// AUTOINCREMENT keeps a position from being used again after the newest event expires.
const SCHEMA = `
  CREATE TABLE streams (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    revision INTEGER,
    max_age INTEGER
  ) STRICT;
  CREATE TABLE events (
    position INTEGER PRIMARY KEY AUTOINCREMENT,
    stream_id INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    category TEXT NOT NULL,
    id TEXT NOT NULL UNIQUE,
    stored_at INTEGER NOT NULL,
    type TEXT NOT NULL,
    data TEXT NOT NULL,
    metadata TEXT NOT NULL,
    attachment BLOB,
    UNIQUE (stream_id, revision)
  ) STRICT;
  CREATE INDEX events_by_category ON events (category, position);
  PRAGMA application_id = ${APPLICATION_ID};
`;

function firstValue(database: DatabaseSync, sql: string): unknown {
  return Object.values(database.prepare(sql).get() ?? {})[0];
}

function isBlank(database: DatabaseSync): boolean {
  return firstValue(database, "SELECT count(*) FROM sqlite_schema") === 0;
}

function checkFormat(database: DatabaseSync): void {
  if (firstValue(database, "PRAGMA application_id") !== APPLICATION_ID) {
    throw new Error("it is another program's database");
  }
  const version = firstValue(database, "PRAGMA user_version");
  if (version !== 1 && version !== FORMAT_VERSION) {
    throw new Error(`it has format ${version}, and this release reads up to ${FORMAT_VERSION}`);
  }
}

/** Through a connection that cannot write, since closing one that can moves the journal in. */
export function refuseIfDamaged(path: string): void {
  const bytes = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (bytes === 0) return;
  let fault: unknown;
  let database: DatabaseSync | undefined;
  try {
    database = new DatabaseSync(path, { readOnly: true });
    database.exec("PRAGMA busy_timeout = 5000");
    fault = isBlank(database) ||
      firstValue(database, bytes <= MAX_CHECKED_BYTES ? WHOLE_CHECK : ENDS_CHECK);
  } catch (error) {
    if (!isDamage(error)) return;
    fault = messageOf(error);
  } finally {
    database?.close();
  }
  if (typeof fault !== "string" || fault === "ok") return;
  throw new Error(
    `The event log ${path} is damaged (${fault.split("\n").at(-1)}), and was left as it is. ` +
      "Restore a backup with `airledger restore --replace`",
  );
}

export function isDamage(error: unknown): boolean {
  return /malformed|corrupt|not a database/.test(messageOf(error));
}

/** Opens or creates a log. A file that is not one is refused and left as it was. */
export function openLogDatabase(path: string): DatabaseSync {
  let database: DatabaseSync | undefined;
  try {
    database = new DatabaseSync(path);
    database.exec("PRAGMA busy_timeout = 5000");
    if (!isBlank(database)) checkFormat(database);
    // FULL syncs each commit. NORMAL would lose acknowledged writes in a power cut.
    // A long journal lets one copy into the file serve many changes of the same index page.
    database.exec(`
      PRAGMA page_size = 8192;
      PRAGMA wal_autocheckpoint = 6000;
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = FULL;
      PRAGMA journal_size_limit = ${64 * 1024 * 1024};
      BEGIN IMMEDIATE;
    `);
    if (isBlank(database)) database.exec(SCHEMA);
    const isCurrent = firstValue(database, "PRAGMA user_version") === FORMAT_VERSION;
    if (!isCurrent) database.exec(`PRAGMA user_version = ${FORMAT_VERSION}`);
    database.exec("COMMIT");
    return database;
  } catch (error) {
    database?.close();
    throw new Error(`Cannot open the event log ${path}: ${messageOf(error)}`);
  }
}

/** Writes nothing, so it is safe beside a controller. */
export function openLogForReading(path: string): DatabaseSync {
  let database: DatabaseSync | undefined;
  try {
    database = new DatabaseSync(path, { readOnly: true });
    database.exec("PRAGMA busy_timeout = 5000");
    checkFormat(database);
    return database;
  } catch (error) {
    database?.close();
    throw new Error(`Cannot read the event log ${path}: ${messageOf(error)}`);
  }
}

export function countEvents(path: string, categories: string[]): number {
  const database = openLogForReading(path);
  try {
    const count = database.prepare("SELECT count(*) AS events FROM events WHERE category = ?");
    return categories.reduce((sum, category) => sum + Number(count.get(category)!.events), 0);
  } finally {
    database.close();
  }
}
