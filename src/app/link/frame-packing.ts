import { zstdCompressSync, zstdDecompressSync } from "node:zlib";

export function packFrame(json: string): Uint8Array {
  return zstdCompressSync(json);
}

export function unpackFrame(attachment: Uint8Array): string {
  return zstdDecompressSync(attachment).toString();
}
