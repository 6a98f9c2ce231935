import { Buffer } from "node:buffer";
import { zstdCompressSync, zstdDecompressSync } from "node:zlib";

/** A shorter frame gains little from packing, and stays readable in the store's own tools. */
const PACK_FROM_BYTES = 1_024;
/** JSON never starts with this byte. */
const ZSTD_FIRST_BYTE = 0x28;

export function packFrame(json: string): Uint8Array {
  const bytes = Buffer.from(json);
  return bytes.length < PACK_FROM_BYTES ? bytes : zstdCompressSync(bytes);
}

export function unpackFrame(attachment: Uint8Array): string {
  const packed = attachment[0] === ZSTD_FIRST_BYTE;
  return (packed ? zstdDecompressSync(attachment) : Buffer.from(attachment)).toString();
}
