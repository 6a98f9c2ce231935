import { Buffer } from "node:buffer";
import { Refusal } from "../domain/errors.ts";
import { fileStream } from "../domain/streams.ts";
import type { Origin } from "./origin.ts";
import { newId } from "./random.ts";
import type { Services } from "./services.ts";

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
export async function storeFile(
  { ledger }: Services,
  content: Uint8Array,
  origin: Origin,
): Promise<StoredFile> {
  const fileId = newId();
  for (let offset = 0; offset < content.length; offset += PART_BYTES) {
    const event = ledger.stamp({ type: "FilePartStored", data: { offset } }, origin);
    const attachment = content.subarray(offset, offset + PART_BYTES);
    await ledger.record(fileStream(fileId), { ...event, attachment });
  }
  return { fileId, bytes: content.length };
}

export async function readFile(
  { store }: Services,
  { fileId, bytes }: StoredFile,
): Promise<Uint8Array<ArrayBuffer>> {
  const parts = await store.read(fileStream(fileId), { limit: partsOf(bytes) });
  const content = Buffer.concat(parts.map(({ attachment }) => attachment!));
  if (content.length === bytes) return content;
  throw new Refusal("not-found", "The file has just been replaced or deleted");
}

export function removeFile({ store }: Services, { fileId, bytes }: StoredFile): Promise<void> {
  return store.truncate(fileStream(fileId), partsOf(bytes));
}
