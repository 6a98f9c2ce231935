// Reads the blocks that OpenWrt's fwtool appends to an image.
import { crc32 } from "node:zlib";
import { z } from "zod";
import { Refusal } from "../../domain/shared/errors.ts";
import type { ImageFacts } from "../../domain/firmware/describe.ts";
import { Compatibility } from "../../domain/firmware/input.ts";
import { chunksOf, type ImageFile } from "./image-file.ts";

const TRAILER_BYTES = 16;
const HEADER_BYTES = 8;
const METADATA = 1;
const MAX_BLOCKS = 4;
const MAX_BLOCK_BYTES = 64 * 1024;

const Boards = z.array(Compatibility).min(1).max(64);

/** From compat_version 1.1 the old list holds a message for old firmware, and no boards. */
const Metadata = z.union([
  z.object({ new_supported_devices: Boards, est_supported: z.unknown().optional() }),
  z.object({ supported_devices: Boards, est_supported: z.unknown().optional() }),
]);

function damaged(cause: string): Refusal {
  return new Refusal("invalid", `The image is damaged: ${cause}. Download it again`);
}

function readMetadata(json: string): ImageFacts["trailer"] {
  try {
    const metadata = Metadata.parse(JSON.parse(json));
    const boards = "supported_devices" in metadata
      ? metadata.supported_devices
      : metadata.new_supported_devices;
    return { compatibilities: [...new Set(boards)], estSupported: Boolean(metadata.est_supported) };
  } catch {
    throw new Refusal("invalid", "The image's fwtool metadata is not JSON that names its boards");
  }
}

/** Null if the image has no metadata. Signatures are checked for damage only. */
export async function readTrailer(file: ImageFile): Promise<ImageFacts["trailer"]> {
  for (let end = file.bytes, blocks = 0; end >= TRAILER_BYTES; blocks++) {
    const trailer = await file.read(end - TRAILER_BYTES, TRAILER_BYTES);
    if (trailer.toString("latin1", 0, 4) !== "FWx0") break;
    const size = trailer.readUInt32BE(12);
    if (blocks === MAX_BLOCKS || size < TRAILER_BYTES || size > Math.min(end, MAX_BLOCK_BYTES)) {
      throw damaged("its fwtool trailer is malformed");
    }
    let crc = 0;
    for await (const { chunk } of chunksOf(file, end - TRAILER_BYTES)) crc = crc32(chunk, crc);
    if (~crc >>> 0 !== trailer.readUInt32BE(4)) throw damaged("its fwtool CRC does not match");
    end -= size;
    if (trailer[8] !== METADATA) continue;
    const block = await file.read(end, size - TRAILER_BYTES);
    return readMetadata(block.toString("utf8", HEADER_BYTES));
  }
  return null;
}
