import { Buffer } from "node:buffer";
import { Refusal } from "../../domain/shared/errors.ts";
import { Pkcs10CertificateRequest } from "../pki/x509.ts";
import { decodeText } from "../system/decode-text.ts";

const DER_SEQUENCE = 0x30;
const CURVES = ["P-256", "P-384"];
const RSA_BITS = { min: 2048, max: 8192 };
const KEY_RULE = `RSA of ${RSA_BITS.min} to ${RSA_BITS.max} bits, or EC on ${CURVES.join(" or ")}`;

function bad(message: string): Refusal {
  return new Refusal("invalid", message);
}

/** RFC 7030 asks for base64 DER. People also send the PEM or DER file that openssl wrote. */
function toDer(body: Uint8Array): Uint8Array {
  if (body[0] === DER_SEQUENCE) return body;
  const text = decodeText(body, "The request");
  if (text.includes("PRIVATE KEY")) throw bad("The request holds a private key; send only the CSR");
  const armoured = /-----BEGIN [A-Z ]*REQUEST-----([^-]*)-----END/.exec(text);
  const base64 = (armoured?.[1] ?? text).replace(/\s/g, "");
  if (/^[A-Za-z0-9+/]+={0,2}$/.test(base64)) return Buffer.from(base64, "base64");
  throw bad("The body must be a PKCS#10 certificate request, as base64 DER or PEM");
}

function parse(der: Uint8Array): Pkcs10CertificateRequest {
  try {
    if (der[0] === DER_SEQUENCE) return new Pkcs10CertificateRequest(new Uint8Array(der));
  } catch {
    // Refused below.
  }
  throw bad("The body is not a well-formed PKCS#10 certificate request");
}

function checkKey(request: Pkcs10CertificateRequest): void {
  let key: { name?: string; namedCurve?: string; modulusLength?: number };
  try {
    key = request.publicKey.algorithm;
  } catch {
    key = {};
  }
  const { name = "unknown", namedCurve = "", modulusLength = 0 } = key;
  const acceptable = name === "RSASSA-PKCS1-v1_5"
    ? modulusLength >= RSA_BITS.min && modulusLength <= RSA_BITS.max
    : name === "ECDSA" && CURVES.includes(namedCurve);
  if (acceptable) return;
  const kind = modulusLength ? `RSA of ${modulusLength} bits` : namedCurve || name;
  throw bad(`The request's key is ${kind}; it must be ${KEY_RULE}`);
}

/** The key of a request whose signature holds. Nothing else that it asks for is used. */
export async function verifiedPublicKey(body: Uint8Array): Promise<Uint8Array> {
  const request = parse(toDer(body));
  checkKey(request);
  const holds = await Promise.try(() => request.verify()).catch(() => false);
  if (!holds) throw bad("The request's signature does not verify with its own key");
  return new Uint8Array(request.publicKey.rawData);
}
