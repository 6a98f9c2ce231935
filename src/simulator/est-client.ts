import { Buffer } from "node:buffer";
import { EST_PATH } from "../adapters/est/est-app.ts";
import { newKeyPair, privateKeyPem } from "../adapters/pki/x509-issuer.ts";
import * as x509 from "../adapters/pki/x509.ts";
import { httpRequest } from "../adapters/system/http-client.ts";

/** Where a simulated AP dials, and whom it trusts. */
export interface Gateway {
  /** `host:port`. */
  address: string;
  /** A name in the server certificate, for when `address` is not one. */
  servername?: string;
  ca: string;
}

export interface ClientIdentity {
  key: string;
  cert: string;
}

export async function enroll(
  { address, ...trust }: Gateway,
  serial: string,
  token: string,
): Promise<ClientIdentity> {
  const keys = await newKeyPair();
  const request = await x509.Pkcs10CertificateRequestGenerator.create({
    name: `CN=${serial}`,
    keys,
    signingAlgorithm: { name: "ECDSA", hash: "SHA-256" },
  });
  const { status, body } = await httpRequest(`https://${address}${EST_PATH}/simpleenroll`, {
    method: "POST",
    ...trust,
    auth: `${serial}:${token}`,
    headers: { "Content-Type": "application/pkcs10" },
    body: request.toString("base64"),
  });
  if (status !== 200) throw new Error(`Cannot enrol ${serial}: ${status} ${body.trim()}`);
  const [certificate] = new x509.X509Certificates(new Uint8Array(Buffer.from(body, "base64")));
  return { key: await privateKeyPem(keys), cert: certificate!.toString("pem") };
}
