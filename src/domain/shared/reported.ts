// Readers of single fields of a state report. Each gives null for a value that makes no sense, so
// that one odd field costs nothing else. They run for every client of every report, hence no zod.
import { isRecord } from "./json.ts";
import { clipped } from "./text.ts";

export type Fields = Record<string, unknown>;

export const WRAP = 2 ** 32;

export function records(value: unknown): Fields[] {
  return Array.isArray(value) ? value.filter(isRecord) : [];
}

export function record(value: unknown): Fields {
  return isRecord(value) ? value : {};
}

/** Older firmware sends some numbers as strings. */
export function within(value: unknown, least: number, most: number): number | null {
  const number = typeof value === "string" && value.trim() ? Number(value) : value;
  return typeof number === "number" && number >= least && number <= most ? number : null;
}

/** Older firmware sends a 32-bit counter signed. */
export function counter(value: unknown): number | null {
  const count = within(value, -WRAP / 2, Number.MAX_SAFE_INTEGER);
  return count === null ? null : Math.trunc(count < 0 ? count + WRAP : count);
}

/** A level in dBm. Drivers send 0 for unknown, and some send the figure unsigned. */
export function level(value: unknown): number | null {
  const raw = within(value, -WRAP, WRAP) ?? 0;
  return within(Math.round(raw > WRAP / 2 ? raw - WRAP : raw > 127 ? raw - 256 : raw), -127, -1);
}

export function label(value: unknown): string | null {
  return typeof value === "string" && value ? clipped(value, 100).toWellFormed() : null;
}
