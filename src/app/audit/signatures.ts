import { Buffer } from "node:buffer";
import { createPublicKey, generateKeyPairSync, sign, verify } from "node:crypto";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { canonicalJson } from "../../domain/shared/json.ts";

/** Part of what is signed, so that one kind of statement cannot pass for the other. */
export type Statement = "checkpoint" | "manifest";

export function newKeyPair(): { publicKey: string; privateKey: string } {
  return generateKeyPairSync("ed25519", {
    publicKeyEncoding: { type: "spki", format: "pem" },
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
  });
}

function message(statement: Statement, body: object): Buffer {
  return Buffer.from(`airledger ${statement} ${canonicalJson(body)}`);
}

export function signed<Body extends object>(
  statement: Statement,
  body: Body,
  privateKey: string,
): Body & { signature: string } {
  return {
    ...body,
    signature: sign(null, message(statement, body), privateKey).toString("base64"),
  };
}

export function isSignedBy(
  statement: Statement,
  { signature, ...body }: { signature: string },
  publicKey: string,
): boolean {
  const bytes = Buffer.from(signature, "base64");
  // Decoding skips what is not base64, which would let two texts stand for one signature.
  return bytes.length === 64 && bytes.toString("base64") === signature &&
    verify(null, message(statement, body), publicKey, bytes);
}

/** The SHA-256 of the DER encoding. Throws if it is no Ed25519 public key. */
export function keyFingerprint(publicKey: string): string {
  const key = createPublicKey(publicKey);
  if (key.asymmetricKeyType !== "ed25519") throw new Error("it is not an Ed25519 key");
  return sha256(key.export({ type: "spki", format: "der" }));
}
