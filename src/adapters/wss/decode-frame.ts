import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import type { Inbound } from "../../app/link/frame-event.ts";
import { MAX_FRAME_DEPTH, MAX_INFLATED_BYTES } from "../../app/link/limits.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { isRecord, nestsDeeperThan } from "../../domain/shared/json.ts";

const USUAL_RATIO = 9;
const MAX_CHUNK_BYTES = 256 * 1024;

/** JSON.parse quotes its input in errors, and the input may hold a secret. */
function parseObject(text: string, subject: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new Error(`${subject} is not valid JSON`);
  }
  if (!isRecord(value)) throw new Error(`${subject} is not a JSON object`);
  if (nestsDeeperThan(value, MAX_FRAME_DEPTH)) {
    throw new Error(`${subject} nests deeper than ${MAX_FRAME_DEPTH} levels`);
  }
  return value;
}

/** `compress_sz` is ignored: old firmware leaves it out, and any AP could lie in it. */
function inflate(base64: string): string {
  try {
    // Output that fits one chunk is not copied.
    const chunkSize = Math.min(1_024 + base64.length * USUAL_RATIO, MAX_CHUNK_BYTES);
    const options = { maxOutputLength: MAX_INFLATED_BYTES, chunkSize };
    return inflateSync(Buffer.from(base64, "base64"), options).toString();
  } catch (error) {
    const tooLarge = (error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE";
    throw new Error(
      tooLarge
        ? `The frame inflates to more than ${MAX_INFLATED_BYTES} bytes`
        : `compress_64 is not zlib data in base64: ${messageOf(error)}`,
    );
  }
}

function decode(raw: Buffer): Inbound {
  const text = raw.toString();
  const frame = parseObject(text, "The frame");
  const { params, ...envelope } = frame;
  if (!isRecord(params) || typeof params.compress_64 !== "string") {
    return { raw, frame, text, compressed: false };
  }
  const { compress_64, compress_sz: _size, ...beside } = params;
  const inflated = inflate(compress_64);
  const inner = parseObject(inflated, "The inflated frame");
  const whole = { ...envelope, params: { ...beside, ...inner } };
  // Splicing saves serialising a state report again.
  const wholeText = Object.keys(beside).length > 0
    ? JSON.stringify(whole)
    : `${JSON.stringify({ ...envelope, params: 0 }).slice(0, -2)}${inflated}}`;
  return { raw, frame: whole, text: wholeText, compressed: true };
}

/** Never throws: a frame that cannot be read is still recorded, with the reason. */
export function decodeFrame(raw: Buffer): Inbound {
  try {
    return decode(raw);
  } catch (error) {
    return { raw, unreadable: messageOf(error) };
  }
}
