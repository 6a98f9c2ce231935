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

/** The fields in which operators enter secrets. */
export const SECRET_FIELDS = ["psk", "secret"] as const;

/** Input as it is once its secrets are sealed. */
export type WithSealed<Input> = Input extends object ? {
    [Key in keyof Input]: Key extends typeof SECRET_FIELDS[number]
      ? Sealed | Exclude<Input[Key], string>
      : WithSealed<Input[Key]>;
  }
  : Input;

/** A copy with every sealed secret masked: the only form in which events and state leave. */
export function masked(value: unknown): unknown {
  return replaceParts(value, (part) => isSealed(part) ? MASK : undefined);
}

/** The fields that hold the hash of a session or token. */
export const HASH_FIELDS = ["secretHash", "tokenHash"];

/** An event's data as it may be shown. */
export function shownData(data: unknown): Record<string, unknown> {
  const shown = masked(data) as Record<string, unknown>;
  for (const name of HASH_FIELDS) if (shown[name]) shown[name] = MASK;
  return shown;
}
