import { createReadStream } from "node:fs";
import process from "node:process";
import { textLines } from "../../adapters/files/text-lines.ts";
import { readPem } from "../../adapters/system/text-file.ts";
import { verifyLog } from "../../app/audit/export.ts";
import { keyFingerprint } from "../../app/audit/signatures.ts";
import { Anchor, type Verdict } from "../../app/audit/verdict.ts";
import type { Trust } from "../../app/audit/verifier.ts";
import { verifyExport } from "../../app/audit/verify-export.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { validated } from "../../domain/shared/validation.ts";
import type { ApiClient } from "../api-client.ts";
import type { LocalOptions } from "../local-flags.ts";
import { localConfig, openLog } from "./open-log.ts";

export interface VerifyOptions extends LocalOptions {
  publicKey: string;
  anchor?: string;
  direct?: boolean;
}

export function readPublicKey(path: string): string {
  const publicKey = readPem(path, "PUBLIC KEY");
  try {
    keyFingerprint(publicKey);
    return publicKey;
  } catch (error) {
    throw new Error(`${path} is not what \`airledger audit key\` prints: ${messageOf(error)}`);
  }
}

export function linesIn(file: string): AsyncIterable<string> {
  return textLines(file === "-" ? process.stdin : createReadStream(file), file);
}

/** It takes no node's word: what a controller sends is checked here. */
export async function runVerify(
  file: string | undefined,
  api: ApiClient,
  options: VerifyOptions,
): Promise<Verdict> {
  const anchor = validated(Anchor.optional(), options.anchor, "--anchor");
  const trust: Trust = { publicKey: readPublicKey(options.publicKey), anchor };
  if (file !== undefined && options.direct) throw new Error("Name an export or a log, not both");
  if (file !== undefined) return await verifyExport(linesIn(file), trust);
  if (!options.direct) {
    return await verifyExport(
      textLines(await api.open("GET", "/audit/export"), "the export"),
      trust,
    );
  }
  await using owned = new AsyncDisposableStack();
  return await verifyLog(await openLog(localConfig(options).log, owned), trust);
}
