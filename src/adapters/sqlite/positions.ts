import { invalid } from "../../domain/shared/errors.ts";
import type { Position } from "../../domain/shared/event.ts";

/** Padded, so that positions sort as text. */
export function toPosition(row: number | bigint): Position {
  return String(row).padStart(15, "0");
}

export function fromPosition(position: Position): number {
  if (/^\d{15}$/.test(position)) return Number(position);
  throw invalid("cursor", "The cursor is not a position in this log");
}
