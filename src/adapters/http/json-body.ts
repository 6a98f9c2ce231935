import type { Context } from "hono";
import { Refusal } from "../../domain/errors.ts";
import { decodeText } from "../system/decode-text.ts";
import { type NodeEnv, readBody } from "./request.ts";

const MAX_BODY_BYTES = 256 * 1024;
/** For a change set, a site file or an inventory. */
export const MAX_FILE_BYTES = 4 * 1024 * 1024;

export async function readJson(c: Context<NodeEnv>, maxBytes = MAX_BODY_BYTES): Promise<unknown> {
  // A page on another site cannot send this type without asking first.
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(c.req.header("Content-Type") ?? "")) {
    throw new Refusal("invalid", "Send a JSON body, with Content-Type: application/json");
  }
  const text = decodeText(await readBody(c, maxBytes), "The body");
  try {
    return JSON.parse(text);
  } catch (error) {
    const place = /\(line \d+ column \d+\)$/.exec(String(error));
    throw new Refusal("invalid", `The body is not valid JSON ${place?.[0] ?? ""}`.trim());
  }
}
