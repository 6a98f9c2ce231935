import type { CertificateSummary } from "../../domain/access-point/events.ts";

/** Both in PEM. */
export interface CertificateAndKey {
  certificate: string;
  privateKey: string;
  notAfter: string;
}

export interface IssuedCertificate extends CertificateSummary {
  /** PEM. */
  certificate: string;
}

export interface CertificateIssuer {
  createAuthority(hostname: string): Promise<CertificateAndKey>;
  issueForServer(authority: CertificateAndKey, hostname: string): Promise<CertificateAndKey>;
  /** `publicKey` is a DER SubjectPublicKeyInfo. */
  issueForAccessPoint(
    authority: CertificateAndKey,
    serial: string,
    publicKey: Uint8Array,
  ): Promise<IssuedCertificate>;
}
