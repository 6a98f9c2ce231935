// Reads the certificates and keys that operators bring.
import { createPrivateKey, createPublicKey, type KeyObject, X509Certificate } from "node:crypto";
import type { CertificateAndKey, CertificateFacts } from "../../app/ports/certificates.ts";
import { invalid } from "../../domain/shared/errors.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { DAY, MINUTE } from "../../domain/shared/durations.ts";
import type { TrustedAuthority } from "../../domain/pki/events.ts";
import { type AuthorityFiles, RENEW_BEFORE_DAYS } from "../../domain/pki/input.ts";
import { clipped } from "../../domain/shared/text.ts";
import * as x509 from "./x509.ts";

/** With two more like it, it must fit the frame that moves an AP to another node. */
const MAX_CHAIN_BYTES = 6_000;
/** A certificate may have been made a moment ago, on a machine whose clock is ahead. */
const CLOCK_SKEW_MS = 5 * MINUTE;
const NAME_CONSTRAINTS = "2.5.29.30";

/** Editors indent PEM and change its line ends. */
function pemBlocks(text: string, label: string): string[] {
  const tidy = text.split(/[\r\n]+/).map((line) => line.trim()).join("\n");
  return tidy.split("-----BEGIN ").slice(1).flatMap((rest) => {
    const [, name = "", body = ""] = /^([A-Z ]{1,40})-----([^]*?)-----END /.exec(rest) ?? [];
    // A blank line ends the headers of an encrypted key.
    const content = body.replace(/^DEK-Info:.*$/m, "$&\n");
    return name.endsWith(label) ? `-----BEGIN ${name}-----${content}-----END ${name}-----\n` : [];
  });
}

export function certificatesIn(text: string, field: string): X509Certificate[] {
  const blocks = pemBlocks(text, "CERTIFICATE");
  if (blocks.length === 0) throw invalid(field, "It holds no PEM certificate");
  try {
    return blocks.map((block) => new X509Certificate(block));
  } catch {
    throw invalid(field, "It holds a damaged certificate");
  }
}

export function pemOf({ raw }: X509Certificate): string {
  return `${x509.PemConverter.encode(new Uint8Array(raw), "CERTIFICATE")}\n`;
}

export function privateKeyIn(text: string, field: string, passphrase?: string): KeyObject {
  const [key] = pemBlocks(text, "PRIVATE KEY");
  if (!key) throw invalid(field, "It holds no PEM private key");
  const encrypted = key.includes("ENCRYPTED");
  if (encrypted && passphrase === undefined) throw invalid(field, "The key is encrypted");
  try {
    return createPrivateKey(encrypted ? { key, passphrase } : key);
  } catch {
    const cause = encrypted ? "the passphrase is wrong" : "it is damaged";
    throw invalid(field, `The key cannot be read: ${cause}, or it is of an unusual kind`);
  }
}

export function isKeyOf({ publicKey }: X509Certificate, key: KeyObject): boolean {
  const form = { type: "spki", format: "der" } as const;
  return publicKey.export(form).equals(createPublicKey(key).export(form));
}

export function oneLine(name: string | undefined): string {
  return clipped((name ?? "").replaceAll("\n", ", "), 300);
}

function factsOf({ subject, issuer, validFrom, validTo }: X509Certificate): CertificateFacts {
  return {
    subject: oneLine(subject),
    issuer: oneLine(issuer),
    notBefore: new Date(validFrom).toISOString(),
    notAfter: new Date(validTo).toISOString(),
  };
}

export function describeCertificate(pem: string): CertificateFacts {
  return factsOf(new X509Certificate(pem));
}

export function isIssuedBy(certificate: X509Certificate, issuer: X509Certificate): boolean {
  try {
    return certificate.issuer === issuer.subject && certificate.verify(issuer.publicKey);
  } catch {
    return false;
  }
}

export function whyOutOfDate({ validFrom, validTo }: X509Certificate, now: number): string | null {
  const from = new Date(validFrom);
  const to = new Date(validTo);
  if (now > to.getTime()) return `expired at ${to.toISOString()}`;
  return now + CLOCK_SKEW_MS < from.getTime() ? `is not valid until ${from.toISOString()}` : null;
}

function requireUsableCa(certificate: X509Certificate, now: number): void {
  const flaw = certificate.ca ? whyOutOfDate(certificate, now) : "is not a CA certificate";
  if (flaw) throw invalid("certificate", `${oneLine(certificate.subject)} ${flaw}`);
}

export function readTrusted(pem: string, now: number): TrustedAuthority[] {
  return certificatesIn(pem, "certificate").map((certificate) => {
    requireUsableCa(certificate, now);
    const { subject, notAfter } = factsOf(certificate);
    return { id: sha256(certificate.raw), subject, notAfter, certificate: pemOf(certificate) };
  });
}

function pathToRoot(first: X509Certificate, given: X509Certificate[]): X509Certificate[] {
  const path = [first];
  for (let last = first; !isIssuedBy(last, last); path.push(last)) {
    const issuer = given.find((one) => !path.includes(one) && isIssuedBy(last, one));
    if (!issuer) {
      const missing = oneLine(last.issuer);
      throw invalid("certificate", `Add the certificate of ${missing}: APs need the root too`);
    }
    last = issuer;
  }
  return path;
}

function whyUnfit(path: X509Certificate[], key: KeyObject): string | null {
  const { modulusLength = 0, namedCurve = "" } = key.asymmetricKeyDetails ?? {};
  const strong = key.asymmetricKeyType === "rsa"
    ? modulusLength >= 2_048
    : /^(prime256v1|secp384r1|p-?(256|384))$/i.test(namedCurve);
  if (!strong) return "Its key must be RSA of 2048 bits or more, or EC on P-256 or P-384";
  const parsed = path.map(({ raw }) => new x509.X509Certificate(new Uint8Array(raw)));
  const needed = x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign;
  const { usages = needed } = parsed[0]!.getExtension(x509.KeyUsagesExtension) ?? {};
  if ((usages & needed) !== needed) return "Its key usage must allow keyCertSign and cRLSign";
  if (parsed.some((one) => one.getExtension(NAME_CONSTRAINTS))) {
    return "It has name constraints, which APs' serials and the name localhost would break";
  }
  const bytes = path.map(pemOf).join("").length;
  return bytes > MAX_CHAIN_BYTES ? `With its issuers it is over ${MAX_CHAIN_BYTES} bytes` : null;
}

export function readAuthority(
  files: AuthorityFiles,
  now: number,
): CertificateAndKey & { chain: string } {
  const given = certificatesIn(files.certificate, "certificate");
  const key = privateKeyIn(files.privateKey, "privateKey", files.passphrase);
  const own = given.find((certificate) => isKeyOf(certificate, key));
  if (!own) throw invalid("privateKey", "It is not the key of the certificate");
  requireUsableCa(own, now);
  const path = pathToRoot(own, given);
  for (const issuer of path.slice(1)) requireUsableCa(issuer, now);
  const notAfter = path.map((one) => factsOf(one).notAfter).sort()[0]!;
  const flaw = Date.parse(notAfter) < now + RENEW_BEFORE_DAYS * DAY
    ? `It ends at ${notAfter}; APs need one that lasts ${RENEW_BEFORE_DAYS} more days`
    : whyUnfit(path, key);
  if (flaw) throw invalid("certificate", flaw);
  return {
    certificate: pemOf(own),
    chain: path.slice(1).map(pemOf).join(""),
    privateKey: key.export({ type: "pkcs8", format: "pem" }) as string,
    notAfter,
  };
}
