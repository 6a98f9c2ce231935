import { replacePartsAsync } from "../../domain/shared/json.ts";
import { isSealed } from "../../domain/shared/secret.ts";
import type { Sealer } from "../ports/sealer.ts";

/** A copy with every sealed secret in clear. */
export function unsealed(value: unknown, sealer: Sealer): Promise<unknown> {
  return replacePartsAsync(value, (part) => isSealed(part) ? sealer.unseal(part) : undefined);
}
