import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { decodeText } from "../system/decode-text.ts";
import { makePrivateDirectory, writeFileDurably } from "../system/durable-file.ts";

const MAX_KEYS = 100;

function parseKeys(path: string): Uint8Array[] {
  const lines = decodeText(readFileSync(path), `The sealing key file ${path}`).trim().split(/\s+/);
  if (lines.length > MAX_KEYS) throw new Error(`${path} holds more than ${MAX_KEYS} keys`);
  return lines.map((text) => {
    if (/^[0-9a-f]{64}$/i.test(text)) return Buffer.from(text, "hex");
    if (/^[\w+/-]{43}=?$/.test(text)) return Buffer.from(text, "base64");
    throw new Error(
      `The sealing key file ${path} must hold 32 bytes in base64 or hex, ` +
        "as `openssl rand -base64 32` prints them",
    );
  });
}

function newKeyLine(): string {
  return `${randomBytes(32).toString("base64")}\n`;
}

/** The keys before it stay, since older backups of the log need them. */
export function addSealingKey(path: string): void {
  const kept = parseKeys(path).map((key) => `${Buffer.from(key).toString("base64")}\n`);
  writeFileDurably(realpathSync(path), kept.join("") + newKeyLine(), 0o600);
}

/** One to a line. A new key would open nothing stored, so one is made only for an empty log. */
export function loadSealingKeys(
  path: string,
  { logIsEmpty }: { logIsEmpty: boolean },
): Uint8Array[] {
  if (existsSync(path)) return parseKeys(path);
  if (!logIsEmpty) {
    throw new Error(
      `The sealing key ${path} is missing, and the log holds secrets sealed with it. ` +
        "Restore the file or copy it from another node, or point AIRLEDGER_KEY_FILE at it",
    );
  }
  makePrivateDirectory(dirname(path));
  writeFileDurably(path, newKeyLine(), 0o600, { keepExisting: true });
  return parseKeys(path);
}
