import type { Context } from "hono";
import { Refusal } from "../../domain/shared/errors.ts";
import { decodeText } from "../system/decode-text.ts";
import { type NodeEnv, readBody } from "../hono/request.ts";

const MAX_BODY_BYTES = 256 * 1024;
/** For a change set, a site file or an inventory. */
export const MAX_FILE_BYTES = 4 * 1024 * 1024;

/** A DELETE's body is ignored, which must not happen to this. */
export async function refuseDryRun(c: Context<NodeEnv>): Promise<void> {
  if (!/dry.?run/i.test(new TextDecoder().decode(await readBody(c, MAX_BODY_BYTES)))) return;
  throw new Refusal("invalid", "To preview a deletion, send it to POST /change-sets?dryRun=true");
}

export async function readJson(
  c: Context<NodeEnv>,
  maxBytes = MAX_BODY_BYTES,
  isOptional = false,
): Promise<unknown> {
  const bytes = await readBody(c, maxBytes);
  if (isOptional && bytes.length === 0) return {};
  // A page on another site cannot send this type without asking first.
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(c.req.header("Content-Type") ?? "")) {
    throw new Refusal("invalid", "Send a JSON body, with Content-Type: application/json");
  }
  const text = decodeText(bytes, "The body");
  try {
    return JSON.parse(text);
  } catch (error) {
    const place = /\(line \d+ column \d+\)$/.exec(String(error));
    throw new Refusal("invalid", `The body is not valid JSON ${place?.[0] ?? ""}`.trim());
  }
}
