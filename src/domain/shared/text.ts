import { z } from "zod";

const CONTROL_CHARACTER = /\p{Cc}/u;

/** An AP writes text into a line-based UCI batch, where a line break would start a command. */
export const SingleLine = z.string().refine(
  (text) => !CONTROL_CHARACTER.test(text) && text.isWellFormed(),
  "must be valid Unicode with no line breaks or other control characters",
);

export const Name = SingleLine.trim().min(1, "must not be empty")
  .max(64, "must be at most 64 characters");

/** Shortens text from outside before it enters a permanent stream or a message. */
export function clipped(text: string, length = 200): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

export function quoted(text: string): string {
  return JSON.stringify(clipped(text, 80));
}

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
