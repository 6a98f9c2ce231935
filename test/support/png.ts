import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { crc32, deflateSync } from "node:zlib";

const word = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");

function chunk(type, content) {
  const named = Buffer.concat([Buffer.from(type), content]);
  return [word(content.length), named, word(crc32(named))];
}

/** Grey noise, so the file takes about a byte for each pixel. */
export function png(width, height) {
  const rows = Array.from({ length: height }, () => [Buffer.of(0), randomBytes(width)]);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    ...chunk("IHDR", Buffer.concat([word(width), word(height), Buffer.of(8, 0, 0, 0, 0)])),
    ...chunk("IDAT", deflateSync(Buffer.concat(rows.flat()))),
    ...chunk("IEND", Buffer.of()),
  ]);
}
