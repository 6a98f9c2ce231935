import type { z } from "zod";
import { type FieldFault, InvalidInput } from "./errors.ts";
import { clipped } from "./text.ts";

/** Names the place of a fault, given its path in the input. */
export type Locate = (path: PropertyKey[]) => string;

export function dotted(path: PropertyKey[]): string {
  return clipped(path.join("."), 80);
}

/** Messages never quote a value, which could be a secret. */
export function check<Value>(
  schema: z.ZodType<Value>,
  input: unknown,
): z.ZodSafeParseResult<Value> {
  return schema.safeParse(input, {
    error: (issue) => issue.input === undefined ? "is required" : undefined,
  });
}

export function faultsOf({ issues }: z.ZodError, locate: Locate): FieldFault[] {
  return issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => ({
        field: locate([...issue.path, key]),
        message: "is not a known field",
      }))
      : [{ field: locate(issue.path), message: issue.message }]
  );
}

/** `whole` names the input, for a fault that is in none of its fields. */
export function validated<Value>(schema: z.ZodType<Value>, input: unknown, whole: string): Value {
  const result = check(schema, input);
  if (result.success) return result.data;
  throw new InvalidInput(faultsOf(result.error, (path) => dotted(path) || whole));
}
