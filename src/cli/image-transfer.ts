// Streams firmware images to and from the API.
import { createHash } from "node:crypto";
import {
  createReadStream,
  createWriteStream,
  existsSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { pipeline } from "node:stream/promises";
import { plainFileName } from "../app/firmware/library.ts";
import { MAX_IMAGE_BYTES } from "../app/ports/firmware.ts";
import { messageOf } from "../domain/shared/errors.ts";
import type { FirmwareView } from "../projections/firmware/views.ts";
import type { ApiClient } from "./api-client.ts";
import { megabytes, showProgress } from "./follow.ts";

async function* counted(
  content: AsyncIterable<Uint8Array>,
  total: number,
): AsyncIterable<Uint8Array> {
  let bytes = 0;
  for await (const chunk of content) {
    showProgress(`${megabytes(bytes += chunk.length)} of ${megabytes(total)}`);
    yield chunk;
  }
  showProgress("");
}

function sizeOf(path: string): number {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error("it is not a file");
    if (stats.size > MAX_IMAGE_BYTES) {
      throw new Error(`it is over ${MAX_IMAGE_BYTES / 2 ** 20} MiB`);
    }
    return stats.size;
  } catch (error) {
    throw new Error(`Cannot upload ${path}: ${messageOf(error)}`);
  }
}

export function uploadImage(
  api: ApiClient,
  path: string,
  stated: Record<string, string | undefined>,
): Promise<FirmwareView> {
  const size = sizeOf(path);
  const boundary = crypto.randomUUID();
  const part = (names: string) =>
    `--${boundary}\r\nContent-Disposition: form-data; ${names}\r\n\r\n`;
  async function* form(): AsyncIterable<string | Uint8Array> {
    for (const [name, value] of Object.entries(stated)) {
      if (value !== undefined) yield `${part(`name="${name}"`)}${value}\r\n`;
    }
    yield part(`name="file"; filename="${plainFileName(path)}"`);
    yield* counted(createReadStream(path), size);
    yield `\r\n--${boundary}--\r\n`;
  }
  return api.send("POST", "/firmware", form(), {
    contentType: `multipart/form-data; boundary=${boundary}`,
  });
}

/** The file appears only whole and checked, and replaces none. */
export async function downloadImage(
  api: ApiClient,
  image: FirmwareView,
  path: string,
): Promise<void> {
  if (existsSync(path)) throw new Error(`${path} exists already`);
  const draft = `${path}.${crypto.randomUUID()}.part`;
  const hash = createHash("sha256");
  const response = await api.open("GET", `/firmware/${image.id}/file`);
  try {
    await pipeline(async function* () {
      for await (const chunk of counted(response, image.bytes)) {
        hash.update(chunk);
        yield chunk;
      }
    }, createWriteStream(draft));
    if (hash.digest("hex") !== image.sha256) throw new Error("The image did not arrive whole");
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
