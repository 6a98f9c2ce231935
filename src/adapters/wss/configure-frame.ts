import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import type { ConfigureRequest } from "../../app/ports/ap-link.ts";

/** The client's receive buffer. It does not reassemble larger or fragmented frames. */
export const MAX_OUTBOUND_BYTES = 32_768;

/** The request id is the uuid, so a reply can be matched after a reconnect or a restart. */
export function configureFrame(
  { serial, uuid, config, acceptsCompressed }: ConfigureRequest,
): { text: string } | { impossible: string } {
  const request = (params: unknown): string =>
    JSON.stringify({ jsonrpc: "2.0", id: uuid, method: "configure", params });
  const params = { serial, uuid, when: 0, config };
  let text = request(params);
  const needsCompressing = Buffer.byteLength(text) > MAX_OUTBOUND_BYTES;
  if (needsCompressing && acceptsCompressed) {
    const plain = Buffer.from(JSON.stringify(params));
    const compress_64 = deflateSync(plain, { level: 9 }).toString("base64");
    text = request({ compress_64, compress_sz: plain.length });
  }
  const bytes = Buffer.byteLength(text);
  if (bytes <= MAX_OUTBOUND_BYTES) return { text };
  const how = acceptsCompressed ? "even compressed" : "and this AP takes no compressed commands";
  return {
    impossible: `The configuration is ${bytes} bytes, ${how}; an AP reads ${MAX_OUTBOUND_BYTES}`,
  };
}
