import { writeFileSync } from "node:fs";
import { backup, DatabaseSync } from "node:sqlite";
import { chunksOf } from "../../app/migration/survey.ts";
import type { EventStore } from "../../app/ports/event-store.ts";
import { openLogDatabase, openLogForReading } from "./log-database.ts";
import { encodeAppend, LogWriter } from "./log-writer.ts";
import { inTransaction } from "./transaction.ts";

/** No log takes this many events in a millisecond. Positions' 15 digits then last until 2286. */
const POSITIONS_PER_MS = 100;

const ALL_PAGES = 2 ** 31 - 1;

/** One consistent state of a log that may be in use. `VACUUM INTO` would need every permission. */
export async function copySqliteLog(from: string, to: string): Promise<void> {
  writeFileSync(to, "", { mode: 0o600 });
  const database = openLogForReading(from);
  try {
    // In one step: a write between two would start the copy again.
    await backup(database, to, { rate: ALL_PAGES });
  } finally {
    database.close();
  }
  const copy = new DatabaseSync(to);
  try {
    copy.exec("PRAGMA journal_mode = DELETE");
  } finally {
    copy.close();
  }
}

/** Any log, up to where it ends now, with the same revisions. What has expired is left out. */
export async function copyIntoSqlite(
  source: Pick<EventStore, "read" | "readAll">,
  to: string,
  onProgress: (copied: number) => void,
): Promise<void> {
  const [end] = await source.readAll({ backwards: true, limit: 1 });
  writeFileSync(to, "", { mode: 0o600 });
  const database = openLogDatabase(to);
  try {
    const writer = new LogWriter(database);
    const firstKept = new Map<string, number>();
    let copied = 0;
    for await (const chunk of chunksOf(source)) {
      const events = chunk.filter(({ position }) => end && position <= end.position);
      for (const { stream } of events) {
        if (firstKept.has(stream)) continue;
        firstKept.set(stream, (await source.read(stream, { limit: 1 }))[0]?.revision ?? Infinity);
      }
      const kept = events.filter(({ stream, revision }) => revision >= firstKept.get(stream)!);
      inTransaction(database, () => {
        for (const event of kept) {
          const { stream, revision, metadata } = event;
          writer.goOnFrom(stream, revision);
          const time = Date.parse(metadata.time);
          const result = writer.append(stream, encodeAppend(stream, [event]), "any", time);
          if (result instanceof Error) throw result;
        }
      });
      onProgress(copied += kept.length);
      if (events.length < chunk.length) break;
    }
    database.exec("PRAGMA journal_mode = DELETE");
  } finally {
    database.close();
  }
}

/** Readers may hold positions that the lost events had. Later events must come after them all. */
export function skipLostPositions(path: string, now: number): void {
  const database = openLogDatabase(path);
  try {
    database.prepare(
      "UPDATE sqlite_sequence SET seq = max(seq, CAST(? AS INTEGER)) WHERE name = 'events'",
    )
      .run(now * POSITIONS_PER_MS);
  } finally {
    database.close();
  }
}
