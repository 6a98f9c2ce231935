import { Buffer } from "node:buffer";
import { Refusal } from "../../domain/shared/errors.ts";
import { fileStream } from "../../domain/streams.ts";
import type { Origin } from "../runtime/origin.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";

/** As base64, this fits one append. */
const PART_BYTES = 512 * 1024;

export interface StoredFile {
  fileId: string;
  bytes: number;
}

function partsOf(bytes: number): number {
  return Math.ceil(bytes / PART_BYTES);
}

/** Files are kept in the log, so that every node has them and a backup holds them. */
export async function storeParts(
  { ledger }: Services,
  { fileId, bytes }: StoredFile,
  read: (offset: number, length: number) => Uint8Array | Promise<Uint8Array>,
  origin: Origin,
): Promise<void> {
  for (let offset = 0; offset < bytes; offset += PART_BYTES) {
    const event = ledger.stamp({ type: "FilePartStored", data: { offset } }, origin);
    const attachment = await read(offset, Math.min(PART_BYTES, bytes - offset));
    await ledger.record(fileStream(fileId), { ...event, attachment });
  }
}

export async function storeFile(
  services: Services,
  content: Uint8Array,
  origin: Origin,
): Promise<StoredFile> {
  const file = { fileId: newId(), bytes: content.length };
  await storeParts(services, file, (at, length) => content.subarray(at, at + length), origin);
  return file;
}

/** The bytes from `start` up to `end`, which is left out, one part in memory at a time. */
export async function* readParts(
  { store }: Services,
  { fileId, bytes }: StoredFile,
  start = 0,
  end = bytes,
): AsyncGenerator<Uint8Array> {
  for (let index = Math.floor(start / PART_BYTES); index * PART_BYTES < end; index++) {
    const after = index === 0 ? undefined : index - 1;
    const [part] = await store.read(fileStream(fileId), { after, limit: 1 });
    if (part?.revision !== index) {
      throw new Refusal("not-found", "The file has just been replaced or deleted");
    }
    const offset = index * PART_BYTES;
    yield part.attachment!.subarray(Math.max(0, start - offset), end - offset);
  }
}

export async function readFile(
  services: Services,
  file: StoredFile,
): Promise<Uint8Array<ArrayBuffer>> {
  return Buffer.concat(await Array.fromAsync(readParts(services, file)));
}

export function removeFile({ store }: Services, { fileId, bytes }: StoredFile): Promise<void> {
  return store.truncate(fileStream(fileId), partsOf(bytes));
}
