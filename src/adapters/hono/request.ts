import { Buffer } from "node:buffer";
import type { Socket } from "node:net";
import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import { Refusal } from "../../domain/shared/errors.ts";

export interface NodeEnv {
  Bindings: HttpBindings;
}

export function addressOf({ remoteAddress }: Pick<Socket, "remoteAddress">): string {
  return remoteAddress?.replace(/^::ffff:(?=\d+\.)/, "") ?? "unknown";
}

/** The listener allows longer, for the sake of firmware images. */
const BODY_TIMEOUT_MS = 60_000;

export async function readBody(c: Context<NodeEnv>, maxBytes: number): Promise<Uint8Array> {
  const tooLarge = new Refusal("too-large", `The body is larger than ${maxBytes} bytes`);
  if (Number(c.req.header("Content-Length")) > maxBytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  const timer = setTimeout(() => c.env.incoming.destroy(), BODY_TIMEOUT_MS);
  try {
    for await (const chunk of c.req.raw.body?.values({ preventCancel: true }) ?? []) {
      bytes += chunk.length;
      if (bytes > maxBytes) break;
      chunks.push(chunk);
    }
  } catch {
    throw new Refusal("invalid", "The body did not arrive whole");
  } finally {
    clearTimeout(timer);
  }
  if (bytes > maxBytes) throw tooLarge;
  return Buffer.concat(chunks);
}
