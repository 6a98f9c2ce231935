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

export function enroll(gateway: Gateway, serial: string, token: string): Promise<ClientIdentity> {
  return request(gateway, serial, { auth: `${serial}:${token}` });
}

/** Takes the controller's present CAs, and with `anew` a certificate from the newest. */
export async function renew(
  gateway: Gateway,
  serial: string,
  identity: ClientIdentity,
  anew: boolean,
): Promise<{ ca: string; identity: ClientIdentity }> {
  const { address, ...trust } = gateway;
  const { body: ca } = await httpRequest(`https://${address}/ca.pem`, trust);
  return { ca, identity: anew ? await request(gateway, serial, identity) : identity };
}

async function request(
  { address, ...trust }: Gateway,
  serial: string,
  credentials: ClientIdentity | { auth: string },
): Promise<ClientIdentity> {
  const keys = await newKeyPair();
  const csr = await x509.Pkcs10CertificateRequestGenerator.create({
    name: `CN=${serial}`,
    keys,
    signingAlgorithm: { name: "ECDSA", hash: "SHA-256" },
  });
  const { status, body } = await httpRequest(`https://${address}${EST_PATH}/simpleenroll`, {
    method: "POST",
    ...trust,
    ...credentials,
    headers: { "Content-Type": "application/pkcs10" },
    body: csr.toString("base64"),
  });
  if (status !== 200) throw new Error(`Cannot enrol ${serial}: ${status} ${body.trim()}`);
  const [certificate] = new x509.X509Certificates(new Uint8Array(Buffer.from(body, "base64")));
  return { key: await privateKeyPem(keys), cert: certificate!.toString("pem") };
}
