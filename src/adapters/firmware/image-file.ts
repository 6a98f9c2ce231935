import type { Buffer } from "node:buffer";

/** Random access to an image. A read past its end is short. */
export interface ImageFile {
  bytes: number;
  read(offset: number, length: number): Promise<Buffer>;
}

const CHUNK_BYTES = 1024 * 1024;

/** Each chunk runs `overlap` bytes into the next. */
export async function* chunksOf(
  file: ImageFile,
  end: number,
  overlap = 0,
): AsyncGenerator<{ offset: number; chunk: Buffer }> {
  for (let offset = 0; offset < end; offset += CHUNK_BYTES) {
    yield { offset, chunk: await file.read(offset, Math.min(CHUNK_BYTES + overlap, end - offset)) };
  }
}
