import { AsnConvert } from "@peculiar/asn1-schema";
import { CRLNumber, id_ce_cRLNumber } from "@peculiar/asn1-x509";
import type { CertificateAndKey, RevokedCertificate } from "../../app/ports/certificates.ts";
import { DAY, HOUR } from "../../domain/shared/durations.ts";
import { signerOf } from "./signer.ts";
import * as x509 from "./x509.ts";

const LIFETIME_MS = 7 * DAY;

export async function revocationList(
  authority: CertificateAndKey,
  revoked: RevokedCertificate[],
  now: number,
): Promise<string> {
  const { issuer, keyIdentifier, ...signing } = await signerOf(authority);
  // The time rises on every node alike, which a counter would not.
  const number = AsnConvert.serialize(new CRLNumber(Math.floor(now / 1000)));
  const list = await x509.X509CrlGenerator.create({
    ...signing,
    issuer: issuer.subjectName,
    thisUpdate: new Date(now - HOUR),
    nextUpdate: new Date(now + LIFETIME_MS),
    extensions: [keyIdentifier, new x509.Extension(id_ce_cRLNumber, false, number)],
    entries: revoked.map(({ serialNumber, time, reason }) => ({
      serialNumber,
      revocationDate: new Date(time),
      reason: reason === "unspecified" ? undefined : x509.X509CrlReason[reason],
    })),
  });
  return `${x509.PemConverter.encode(list.rawData, "X509 CRL")}\n`;
}
