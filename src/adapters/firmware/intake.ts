// Takes an image in as a stream, and reads what it says about itself.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { open, rm } from "node:fs/promises";
import { join } from "node:path";
import { MAX_IMAGE_BYTES, type ReceiveImage } from "../../app/ports/firmware.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import type { ImageFacts } from "../../domain/firmware/describe.ts";
import { clipped } from "../../domain/shared/text.ts";
import { makePrivateDirectory } from "../system/durable-file.ts";
import { readTrailer } from "./fwtool.ts";
import { chunksOf, type ImageFile } from "./image-file.ts";
import { Squashfs } from "./squashfs.ts";

const MAX_AT_ONCE = 6;
const MAGIC = "hsqs";
const MAX_CANDIDATES = 64;

/** It is found by its magic, since tars and raw images alike hold it unpacked. */
async function findRootFilesystem(file: ImageFile): Promise<Squashfs | null> {
  let candidates = 0;
  for await (const { offset, chunk } of chunksOf(file, file.bytes, MAGIC.length - 1)) {
    for (let at = chunk.indexOf(MAGIC); at >= 0; at = chunk.indexOf(MAGIC, at + 1)) {
      const found = await Squashfs.at(file, offset + at);
      if (found || ++candidates === MAX_CANDIDATES) return found;
    }
  }
  return null;
}

export async function inspect(file: ImageFile): Promise<Pick<ImageFacts, "trailer" | "release">> {
  if (file.bytes === 0) throw new Refusal("invalid", "The file is empty");
  const trailer = await readTrailer(file);
  const root = await findRootFilesystem(file);
  if (!trailer && root?.isCutShort) {
    throw new Refusal("invalid", "The image ends inside its root filesystem. Download it again");
  }
  const text = await root?.readFile(["etc", "openwrt_release"]).then(String, () => "");
  const [, release] = /^DISTRIB_TIP='(.+)'$/m.exec(text?.slice(0, 8_192) ?? "") ?? [];
  return { trailer, release: release ? clipped(release.trim()) : null };
}

/** Images wait in `folder`, which is emptied of what a crash left there. */
export function imageIntake(folder: string): ReceiveImage {
  rmSync(folder, { recursive: true, force: true });
  let active = 0;

  return async (content) => {
    if (active >= MAX_AT_ONCE) {
      throw new Refusal("too-frequent", `${MAX_AT_ONCE} images are being received already`);
    }
    await using owned = new AsyncDisposableStack();
    active++;
    owned.defer(() => void active--);
    makePrivateDirectory(folder);
    const path = join(folder, crypto.randomUUID());
    const handle = await open(path, "w+", 0o600);
    owned.defer(() => handle.close().then(() => rm(path, { force: true })));

    const hash = createHash("sha256");
    let bytes = 0;
    for await (const chunk of content) {
      if ((bytes += chunk.length) > MAX_IMAGE_BYTES) {
        throw new Refusal("too-large", `The image is larger than ${MAX_IMAGE_BYTES / 2 ** 20} MiB`);
      }
      hash.update(chunk);
      await handle.appendFile(chunk);
    }
    const read = async (offset: number, length: number): Promise<Buffer> => {
      const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, offset);
      return buffer.subarray(0, bytesRead);
    };
    const facts = { bytes, sha256: hash.digest("hex"), ...await inspect({ bytes, read }) };
    const kept = owned.move();
    return { facts, read, [Symbol.asyncDispose]: () => kept.disposeAsync() };
  };
}
