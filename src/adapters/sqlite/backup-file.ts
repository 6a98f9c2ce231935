// A backup is the log as a SQLite file, followed by a trailer that SQLite ignores.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { messageOf } from "../../domain/shared/errors.ts";
import { openLogForReading } from "./log-database.ts";

const TRAILER_BYTES = 256;
const HEADER_BYTES = 100;
const FORMAT = 1;

const Trailer = z.object({
  airledgerBackup: z.int(),
  takenAt: z.iso.datetime(),
  sha256: z.string(),
});

function readRange(path: string, start: number, length: number): Buffer {
  const file = fs.openSync(path, "r");
  const bytes = Buffer.alloc(length);
  try {
    return bytes.subarray(0, fs.readSync(file, bytes, 0, length, start));
  } finally {
    fs.closeSync(file);
  }
}

/** The time is hashed too. */
async function checksum(path: string, takenAt: string): Promise<string> {
  const hash = createHash("sha256").update(takenAt);
  for await (const chunk of fs.createReadStream(path)) hash.update(chunk);
  return hash.digest("hex");
}

/** Reads every page and index, and counts the events. */
export function checkLogFile(path: string): number {
  const database = openLogForReading(path);
  try {
    const [result] = Object.values(database.prepare("PRAGMA integrity_check(1)").get()!);
    if (result !== "ok") throw new Error(String(result));
    return Number(database.prepare("SELECT count(*) AS events FROM events").get()!.events);
  } catch (error) {
    throw new Error(`The log in it is damaged: ${messageOf(error)}`);
  } finally {
    database.close();
  }
}

export async function addTrailer(path: string, takenAt: string): Promise<void> {
  const trailer = { airledgerBackup: FORMAT, takenAt, sha256: await checksum(path, takenAt) };
  // Without a mode, Deno makes the file writable for all.
  fs.appendFileSync(path, `${JSON.stringify(trailer).padEnd(TRAILER_BYTES - 1)}\n`, {
    mode: 0o600,
  });
}

/** The length of the database, as its header gives it. */
function databaseBytes(path: string): number {
  const header = readRange(path, 0, HEADER_BYTES);
  if (header.length < HEADER_BYTES || !header.toString("latin1").startsWith("SQLite format 3\0")) {
    throw new Error("It is not a backup; if it is compressed or in an archive, unpack it first");
  }
  const pageBytes = header.readUInt16BE(16);
  return (pageBytes === 1 ? 65_536 : pageBytes) * header.readUInt32BE(28);
}

function readTrailer(path: string, start: number): z.infer<typeof Trailer> {
  try {
    return Trailer.parse(JSON.parse(readRange(path, start, TRAILER_BYTES).toString()));
  } catch {
    throw new Error("It is damaged: its checksum cannot be read");
  }
}

/** Copies the log out, and gives the backup's time. That is null for a plain copy of a log. */
export async function extractLog(backup: string, to: string): Promise<string | null> {
  const length = databaseBytes(backup);
  const { size } = fs.statSync(backup);
  if (size !== length && size !== length + TRAILER_BYTES) {
    const how = size < length + TRAILER_BYTES ? "cut short" : "damaged";
    throw new Error(
      `It is ${how}: it has ${size} bytes, and should have ${length + TRAILER_BYTES}`,
    );
  }
  if (fs.existsSync(`${backup}-wal`) && fs.statSync(`${backup}-wal`).size > 0) {
    throw new Error(
      "It is a log in use, with events still in its -wal file; use `airledger backup`",
    );
  }
  const trailer = size > length ? readTrailer(backup, length) : null;
  if (trailer && trailer.airledgerBackup !== FORMAT) {
    throw new Error(`It has format ${trailer.airledgerBackup}, and this release reads ${FORMAT}`);
  }
  await pipeline(
    fs.createReadStream(backup, { end: length - 1 }),
    fs.createWriteStream(to, { mode: 0o600 }),
  );
  if (trailer && await checksum(to, trailer.takenAt) !== trailer.sha256) {
    throw new Error("It is damaged: its checksum does not match");
  }
  return trailer?.takenAt ?? null;
}
