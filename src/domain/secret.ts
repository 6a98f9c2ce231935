import { z } from "zod";
import { isRecord, replaceParts } from "./json.ts";

/** A secret as the log holds it. */
export const Sealed = z.object({
  /** A compact JWE. */
  $sealed: z.string(),
  /** A keyed hash: equal secrets have equal digests, and nothing else can be learnt from it. */
  digest: z.string(),
});
export type Sealed = z.infer<typeof Sealed>;

export const MASK = "********";

export function isSealed(value: unknown): value is Sealed {
  return isRecord(value) && typeof value.$sealed === "string";
}

/** A copy with every sealed secret masked: the only form in which events and state leave. */
export function masked(value: unknown): unknown {
  return replaceParts(value, (part) => isSealed(part) ? MASK : undefined);
}
