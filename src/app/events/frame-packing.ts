import { Buffer } from "node:buffer";
import { zstdCompressSync, zstdDecompressSync } from "node:zlib";

/** A shorter frame gains little from packing, and stays readable in the store's own tools. */
const PACK_FROM_BYTES = 1_024;
const USUAL_RATIO = 5;
/** JSON never starts with this byte. */
const ZSTD_FIRST_BYTE = 0x28;

/** A buffer of its own for each frame would be held until the next collection. */
const SCRATCH = Buffer.alloc(512 * 1024);

export function packFrame(json: string): Uint8Array {
  if (json.length < PACK_FROM_BYTES) return Buffer.from(json);
  const fits = json.length * 3 <= SCRATCH.length;
  const bytes = fits ? SCRATCH.subarray(0, SCRATCH.write(json)) : Buffer.from(json);
  // Told the size, zstd sets up small tables, which halves its time.
  const chunkSize = Math.ceil(bytes.length / USUAL_RATIO);
  return zstdCompressSync(bytes, { pledgedSrcSize: bytes.length, chunkSize });
}

export function unpackFrame(attachment: Uint8Array): string {
  const packed = attachment[0] === ZSTD_FIRST_BYTE;
  return (packed ? zstdDecompressSync(attachment) : Buffer.from(attachment)).toString();
}
