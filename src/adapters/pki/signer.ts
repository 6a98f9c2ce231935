import type { CertificateAndKey } from "../../app/ports/certificates.ts";
import * as x509 from "./x509.ts";

export const P256 = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };

export interface Signer {
  issuer: x509.X509Certificate;
  signingKey: CryptoKey;
  signingAlgorithm: Algorithm;
  keyIdentifier: x509.Extension;
}

let last: { certificate: string; signer: Signer } | undefined;

/** What it takes to sign as a CA, whether it was made here or imported. */
export async function signerOf(authority: CertificateAndKey): Promise<Signer> {
  const { certificate } = authority;
  if (last?.certificate === certificate) return last.signer;
  return (last = { certificate, signer: await readSigner(authority) }).signer;
}

async function readSigner({ certificate, privateKey }: CertificateAndKey): Promise<Signer> {
  const issuer = new x509.X509Certificate(certificate);
  const { namedCurve } = issuer.publicKey.algorithm as { namedCurve?: string };
  const signingAlgorithm = namedCurve
    ? { ...P256, namedCurve, hash: namedCurve === "P-256" ? "SHA-256" : "SHA-384" }
    : { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
  const pkcs8 = x509.PemConverter.decodeFirst(privateKey);
  // Verifiers match this against the CA's own identifier, however that was made.
  const ownId = issuer.getExtension(x509.SubjectKeyIdentifierExtension)?.keyId;
  return {
    issuer,
    signingAlgorithm,
    signingKey: await crypto.subtle.importKey("pkcs8", pkcs8, signingAlgorithm, false, ["sign"]),
    keyIdentifier: ownId
      ? new x509.AuthorityKeyIdentifierExtension(ownId)
      : await x509.AuthorityKeyIdentifierExtension.create(issuer.publicKey),
  };
}
