import type { Context } from "hono";
import type { z } from "zod";
import { Refusal } from "../../domain/errors.ts";
import { clipped } from "../../domain/text.ts";
import { decodeText } from "../system/decode-text.ts";
import { InvalidInput } from "./problems.ts";
import { type NodeEnv, readBody } from "./request.ts";
import type { FieldError } from "./schemas.ts";

const MAX_BODY_BYTES = 256 * 1024;
const MAX_ERRORS = 20;

function fieldErrors(issue: z.core.$ZodIssue, whole: string): FieldError[] {
  const named = (path: PropertyKey[]): string => clipped(path.join("."), 80) || whole;
  if (issue.code !== "unrecognized_keys") {
    return [{ field: named(issue.path), message: issue.message }];
  }
  return issue.keys.map((key) => ({
    field: named([...issue.path, key]),
    message: "is not a known field",
  }));
}

/** Messages never quote a value, which could be a secret. */
export function validated<Value>(schema: z.ZodType<Value>, input: unknown, whole: string): Value {
  const result = schema.safeParse(input, {
    error: (issue) => issue.input === undefined ? "is required" : undefined,
  });
  if (result.success) return result.data;
  const errors = result.error.issues.flatMap((issue) => fieldErrors(issue, whole));
  throw new InvalidInput(errors.slice(0, MAX_ERRORS));
}

export async function readJson(c: Context<NodeEnv>): Promise<unknown> {
  // A page on another site cannot send this type without asking first.
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(c.req.header("Content-Type") ?? "")) {
    throw new Refusal("invalid", "Send a JSON body, with Content-Type: application/json");
  }
  const text = decodeText(await readBody(c, MAX_BODY_BYTES), "The body");
  try {
    return JSON.parse(text);
  } catch (error) {
    const place = /\(line \d+ column \d+\)$/.exec(String(error));
    throw new Refusal("invalid", `The body is not valid JSON ${place?.[0] ?? ""}`.trim());
  }
}
