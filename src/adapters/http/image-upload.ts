import { Busboy, type BusboyInstance } from "@fastify/busboy";
import type { Context } from "hono";
import {
  MAX_IMAGE_BYTES,
  type ReceivedImage,
  type ReceiveImage,
} from "../../app/ports/firmware.ts";
import { invalid, Refusal } from "../../domain/shared/errors.ts";
import type { NodeEnv } from "../hono/request.ts";

/** Room for the other fields and the boundaries. */
const MAX_BODY_BYTES = MAX_IMAGE_BYTES + 64 * 1024;

export interface Upload extends AsyncDisposable {
  image: ReceivedImage;
  fileName: string;
  fields: Record<string, string>;
}

function newParser(type: string): BusboyInstance {
  try {
    if (/^multipart\/form-data\s*;/i.test(type)) {
      return new Busboy({
        headers: { "content-type": type },
        limits: { fieldSize: 1_024, parts: 16 },
      });
    }
  } catch {
    // Refused below.
  }
  throw new Refusal("invalid", "Send multipart/form-data, with the image in the field `file`");
}

/** Streams the field `file` to disk. The other fields may come before it or after. */
export async function readUpload(
  { req, env }: Context<NodeEnv>,
  receive: ReceiveImage,
): Promise<Upload> {
  const tooLarge = new Refusal(
    "too-large",
    `The image is larger than ${MAX_IMAGE_BYTES / 2 ** 20} MiB`,
  );
  if (Number(req.header("Content-Length")) > MAX_BODY_BYTES) throw tooLarge;
  const parser = newParser(req.header("Content-Type") ?? "");
  const { incoming } = env;
  const fields: [string, string][] = [];
  const { promise: parsed, resolve, reject } = Promise.withResolvers<void>();
  const broken = (): void => reject(new Refusal("invalid", "The upload did not arrive whole"));
  let file: { name: string; receiving: Promise<ReceivedImage>; stop(): void } | undefined;
  let bytes = 0;

  parser.on("field", (name, value) => value && fields.push([name, value]))
    .on("file", (field, stream, name) => {
      stream.on("error", broken);
      if (field !== "file" || file) return reject(invalid("file", "Send one file, in this field"));
      file = { name: name ?? "", receiving: receive(stream), stop: () => stream.destroy() };
      file.receiving.catch(reject);
    }).on("finish", resolve).on("error", broken);
  incoming.on("error", broken).on("close", () => incoming.complete || broken()).pipe(parser);
  incoming.on("data", ({ length }) => (bytes += length) > MAX_BODY_BYTES && reject(tooLarge));
  try {
    await parsed;
  } catch (error) {
    incoming.unpipe(parser).resume();
    file?.stop();
    await file?.receiving.then((image) => image[Symbol.asyncDispose](), () => {});
    throw error;
  }
  if (!file) throw invalid("file", "is required, as a file with a name");
  const image = await file.receiving;
  return {
    image,
    fileName: file.name,
    fields: Object.fromEntries(fields),
    [Symbol.asyncDispose]: image[Symbol.asyncDispose],
  };
}
