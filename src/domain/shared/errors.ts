export const REFUSAL_KINDS = [
  "invalid",
  "not-found",
  "conflict",
  "stale",
  "unauthenticated",
  "forbidden",
  "too-large",
  "too-frequent",
  "unavailable",
] as const;
export type RefusalKind = typeof REFUSAL_KINDS[number];

export interface RefusalDetails {
  /** The input field at fault. */
  field?: string;
  retryAfterMs?: number;
}

/** A request that was understood and turned down. Its message is safe to show to the caller. */
export class Refusal extends Error {
  override name = "Refusal";

  constructor(readonly kind: RefusalKind, message: string, readonly details: RefusalDetails = {}) {
    super(message);
  }
}

export interface FieldFault {
  field: string;
  message: string;
}

export const MAX_FAULTS = 20;

/** Input that is at fault in one place or several. */
export class InvalidInput extends Refusal {
  readonly errors: FieldFault[];

  constructor(faults: FieldFault[], kind: RefusalKind = "invalid") {
    const errors = faults.slice(0, MAX_FAULTS);
    const lines = errors.map(({ field, message }) => `${field}: ${message}`);
    if (faults.length > MAX_FAULTS) lines.push(`and ${faults.length - MAX_FAULTS} more`);
    super(kind, lines.join("; "));
    this.errors = errors;
  }
}

export function invalid(field: string, message: string): Refusal {
  return new Refusal("invalid", message, { field });
}

export function conflict(field: string, message: string): Refusal {
  return new Refusal("conflict", message, { field });
}

/** The row with this key, or a refusal: not found, or an invalid reference if `field` holds it. */
export function found<Row>(
  table: ReadonlyMap<string, Row>,
  key: string,
  noun: string,
  field?: string,
): Row {
  const row = table.get(key);
  if (row !== undefined) return row;
  const message = `There is no ${noun} ${JSON.stringify(key)}`;
  throw field ? invalid(field, message) : new Refusal("not-found", message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
