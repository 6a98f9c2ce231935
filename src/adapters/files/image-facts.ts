import { Buffer } from "node:buffer";
import { imageSize } from "image-size";
import { Refusal } from "../../domain/shared/errors.ts";
import type { Image } from "../../domain/floor-plans/events.ts";

export const MAX_IMAGE_BYTES = 10 * 1024 * 1024;
/** Browsers draw nothing larger. */
const MAX_SIDE = 16_384;

/** No SVG, which can carry scripts. The library is shown no other kind, since it reads dozens. */
const SIGNATURES = { png: /^89504e470d0a1a0a/, jpeg: /^ffd8ff/, webp: /^52494646.{8}57454250/ };

const JPEG_SCAN = 0xda;

/** Whether the file goes on to the end that its format requires. */
function isWhole(kind: string, file: Buffer): boolean {
  if (kind === "png") return file.includes("49454e44ae426082", "hex");
  if (kind === "webp") return file.readUInt32LE(4) + 8 <= file.length;
  // A thumbnail has an end marker of its own, so the segments before the scan are stepped over.
  let at = 2;
  while (at + 4 <= file.length && file[at + 1] !== JPEG_SCAN) {
    at += file[at + 1] === 0xff ? 1 : 2 + file.readUInt16BE(at + 2);
  }
  return file.includes("ffd9", at, "hex");
}

function sizeOf(content: Uint8Array): { width: number; height: number } {
  try {
    const { width, height, orientation = 1 } = imageSize(content);
    // A browser turns a photo as its Exif data says, and points are given as it is shown.
    return orientation >= 5 ? { width: height, height: width } : { width, height };
  } catch {
    return { width: 0, height: 0 };
  }
}

/** Goes by the content, whatever the upload says that it is. */
export function imageFacts(content: Uint8Array): Omit<Image, "fileId" | "bytes"> {
  const start = Buffer.from(content.subarray(0, 12)).toString("hex");
  const [kind] = Object.entries(SIGNATURES).find(([, signature]) => signature.test(start)) ?? [];
  if (!kind) {
    throw new Refusal(
      "invalid",
      "Send a PNG, JPEG or WebP image as the body; export a PDF or SVG to one",
    );
  }
  const { width, height } = sizeOf(content);
  if (!width || !height || !isWhole(kind, Buffer.from(content))) {
    throw new Refusal("invalid", `The ${kind} image is damaged or cut short`);
  }
  if (Math.max(width, height) > MAX_SIDE) {
    throw new Refusal(
      "invalid",
      `The image is ${width} by ${height} pixels; a side may be ${MAX_SIDE}`,
    );
  }
  return { mediaType: `image/${kind}`, width, height };
}
