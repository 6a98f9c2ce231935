import { readParts } from "../../app/files/stored-files.ts";
import type { Services } from "../../app/runtime/services.ts";
import type { FirmwareImage } from "../../domain/firmware/model.ts";

/** From and up to. Null is the whole, as for several ranges or another unit. */
function rangeOf(header: string | undefined, bytes: number): [number, number] | null {
  const [, from, to] = /^bytes=(\d{0,15})-(\d{0,15})$/i.exec(header?.trim() ?? "") ?? [];
  if (!from) return to ? [Math.max(0, bytes - Number(to)), bytes] : null;
  if (to && Number(to) < Number(from)) return null;
  return [Number(from), to ? Math.min(bytes, Number(to) + 1) : bytes];
}

/** Streams an image, or the range of it that the request asks for. */
export function imageResponse(
  services: Services,
  image: FirmwareImage,
  request: Request,
  beforePart?: () => void,
): Response {
  const { id: fileId, bytes, sha256, fileName } = image;
  const etag = `"${sha256}"`;
  const stillSame = (request.headers.get("If-Range") ?? etag) === etag;
  const range = stillSame ? rangeOf(request.headers.get("Range") ?? undefined, bytes) : null;
  const [start, end] = range ?? [0, bytes];
  if (start >= end) {
    return new Response(null, { status: 416, headers: { "Content-Range": `bytes */${bytes}` } });
  }
  async function* parts(): AsyncIterable<Uint8Array> {
    for await (const part of readParts(services, { fileId, bytes }, start, end)) {
      beforePart?.();
      yield part;
    }
  }
  return new Response(ReadableStream.from(parts()), {
    status: range ? 206 : 200,
    headers: {
      "Content-Type": "application/octet-stream",
      "Content-Length": String(end - start),
      "Content-Disposition": `attachment; filename="${fileName}"`,
      "Accept-Ranges": "bytes",
      ETag: etag,
      ...range && { "Content-Range": `bytes ${start}-${end - 1}/${bytes}` },
    },
  });
}
