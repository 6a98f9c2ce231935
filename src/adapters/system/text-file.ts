import { readFileSync } from "node:fs";
import { messageOf } from "../../domain/shared/errors.ts";
import { decodeText } from "./decode-text.ts";

export function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Error(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

/** A file that a user brings, with its lines trimmed and ended as on Unix. */
export function readTextFile(path: string): string {
  const bytes = readBytes(path);
  return `${decodeText(bytes, path).trim().replace(/[ \t]*[\r\n]\s*/g, "\n")}\n`;
}

export function readPem(path: string, label: "CERTIFICATE" | "PRIVATE KEY" | "PUBLIC KEY"): string {
  const block = new RegExp(`-----BEGIN (?:RSA |EC )?${label}-----[^-]+-----END [A-Z ]+-----`, "g");
  const blocks = readTextFile(path).match(block);
  if (!blocks) throw new Error(`${path} holds no PEM ${label.toLowerCase()}`);
  return `${blocks.join("\n")}\n`;
}
