import { Buffer } from "node:buffer";
import * as cms from "@peculiar/asn1-cms";
import { AsnConvert } from "@peculiar/asn1-schema";
import { Certificate } from "@peculiar/asn1-x509";
import { PemConverter } from "../pki/x509.ts";

/** Certs-only PKCS#7 in base64. It ends with no newline, which the stock client cannot decode. */
export function certsOnly(pem: string): string {
  const certificates = PemConverter.decode(pem)
    .map((der) => new cms.CertificateChoices({ certificate: AsnConvert.parse(der, Certificate) }));
  const signedData = new cms.SignedData({
    version: cms.CMSVersion.v1,
    encapContentInfo: new cms.EncapsulatedContentInfo({ eContentType: cms.id_data }),
    certificates: new cms.CertificateSet(certificates),
  });
  const der = AsnConvert.serialize(
    new cms.ContentInfo({
      contentType: cms.id_signedData,
      content: AsnConvert.serialize(signedData),
    }),
  );
  return Buffer.from(der).toString("base64").replace(/.{64}(?!$)/g, "$&\n");
}
