import { createHash } from "node:crypto";
import { isSealed } from "./secret.ts";

/** Sealing one secret twice gives two ciphertexts, so secrets count by their digest. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_key, part: unknown) => isSealed(part) ? part.digest : part);
}

export function sha256(text: string | Uint8Array): string {
  return createHash("sha256").update(text).digest("hex");
}

export function fingerprint(value: unknown): string {
  return sha256(canonical(value));
}

export function sameContent(a: unknown, b: unknown): boolean {
  return canonical(a) === canonical(b);
}

/** The entries of `wanted` that differ from `current`, or null if none does. */
export function changesBetween<Row extends object>(
  current: Row,
  wanted: Partial<NoInfer<Row>>,
): Partial<Row> | null {
  const changes = Object.entries(wanted).filter(([key, value]) =>
    value !== undefined && !sameContent(value, current[key as keyof Row])
  );
  return changes.length ? Object.fromEntries(changes) as Partial<Row> : null;
}
