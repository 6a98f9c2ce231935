import { Buffer } from "node:buffer";
import { createDecipheriv, createHmac, hkdfSync } from "node:crypto";
import { CompactEncrypt, decodeProtectedHeader } from "jose";
import type { Sealer } from "../../app/ports/sealer.ts";
import type { Sealed } from "../../domain/shared/secret.ts";

export interface KeySealer extends Sealer {
  keyId: string;
  key: Uint8Array;
  digestOf(secret: string): string;
}

export function keyIdOf({ $sealed }: Sealed): string | undefined {
  return decodeProtectedHeader($sealed).kid;
}

/** Not through jose: Web Crypto takes a turn on another thread, for each secret of each push. */
function decrypt(jwe: string, key: Uint8Array): string {
  const [header = "", , ...parts] = jwe.split(".");
  const [iv, ciphertext, tag] = parts.map((part) => Buffer.from(part, "base64url"));
  try {
    const decipher = createDecipheriv("aes-256-gcm", key, iv!, { authTagLength: 16 });
    decipher.setAAD(Buffer.from(header)).setAuthTag(tag!);
    return Buffer.concat([decipher.update(ciphertext!), decipher.final()]).toString();
  } catch {
    throw new Error("A secret's decryption failed: it is damaged, or was sealed under another key");
  }
}

/** Seals with AES-256-GCM as compact JWE. Each use of the sealing key has its own subkey. */
export async function jweSealer(sealingKey: Uint8Array): Promise<KeySealer> {
  const subkey = (use: string): Uint8Array<ArrayBuffer> =>
    new Uint8Array(hkdfSync("sha256", sealingKey, "", `airledger ${use}`, 32));
  const digestKey = subkey("digest");
  const digestOf = (text: string): string =>
    createHmac("sha256", digestKey).update(text).digest("base64url");
  const kid = createHmac("sha256", subkey("key id")).digest("base64url").slice(0, 8);
  const encryptionKey = subkey("encryption");
  const key = await crypto.subtle.importKey("raw", encryptionKey, "AES-GCM", false, ["encrypt"]);

  return {
    keyId: kid,
    key: sealingKey,
    digestOf,
    sign: (text) =>
      Promise.resolve(createHmac("sha256", subkey("signature")).update(text).digest("hex")),
    async seal(secret) {
      const $sealed = await new CompactEncrypt(new TextEncoder().encode(secret))
        .setProtectedHeader({ alg: "dir", enc: "A256GCM", kid })
        .encrypt(key);
      return { $sealed, digest: digestOf(secret) };
    },
    unseal: ({ $sealed }) => Promise.try(decrypt, $sealed, encryptionKey),
  };
}
