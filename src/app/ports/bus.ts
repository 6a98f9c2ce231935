import type { Cancel } from "./clock.ts";

export const MAX_BUS_MESSAGE_BYTES = 1024 * 1024;

/**
 * Messages between nodes, as core NATS offers them: JSON, at most once, no history. In a pattern,
 * `*` matches one dot-separated token and a final `>` matches one or more.
 */
export interface Bus {
  publish(subject: string, message: unknown): void;
  subscribe(pattern: string, receive: (message: unknown, subject: string) => void): Cancel;
  /** Throws the responder's refusal, or an "unavailable" one if it fails or is not in time. */
  request(subject: string, message: unknown, options: { timeoutMs: number }): Promise<unknown>;
  respond(pattern: string, answer: (message: unknown) => unknown): Cancel;
  /** Why messages are not getting through, or null. */
  problem(): string | null;
  close(): Promise<void>;
}

/** Makes any text one literal token of a subject. */
export function subjectToken(text: string): string {
  const escape = (byte: number) => `%${byte.toString(16).padStart(2, "0")}`;
  const encoder = new TextEncoder();
  return text.replace(/[^\w-]/gu, (odd) => Array.from(encoder.encode(odd), escape).join("")) || "%";
}

export function subjectMatches(pattern: string, subject: string): boolean {
  const parts = pattern.split(".");
  const tokens = subject.split(".");
  const open = parts.at(-1) === ">";
  if (open ? tokens.length < parts.length : tokens.length !== parts.length) return false;
  return parts.every((part, index) => part === "*" || part === ">" || part === tokens[index]);
}
