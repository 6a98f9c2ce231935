import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { decodeText } from "../system/decode-text.ts";
import { makePrivateDirectory, writeFileDurably } from "../system/durable-file.ts";

function parseKey(path: string, bytes: Uint8Array): Uint8Array {
  const text = decodeText(bytes, `The sealing key file ${path}`).trim();
  if (/^[0-9a-f]{64}$/i.test(text)) return Buffer.from(text, "hex");
  if (/^[\w+/-]{43}=?$/.test(text)) return Buffer.from(text, "base64");
  throw new Error(
    `The sealing key file ${path} must hold 32 bytes in base64 or hex, ` +
      "as `openssl rand -base64 32` prints them",
  );
}

/** A new key would open nothing already stored, so one is made only for an empty log. */
export function loadSealingKey(path: string, { logIsEmpty }: { logIsEmpty: boolean }): Uint8Array {
  if (existsSync(path)) return parseKey(path, readFileSync(path));
  if (!logIsEmpty) {
    throw new Error(
      `The sealing key ${path} is missing, and the log holds secrets sealed with it. ` +
        "Restore the file or copy it from another node, or point AIRLEDGER_KEY_FILE at it",
    );
  }
  makePrivateDirectory(dirname(path));
  writeFileDurably(path, `${randomBytes(32).toString("base64")}\n`, 0o600, { keepExisting: true });
  return parseKey(path, readFileSync(path));
}
