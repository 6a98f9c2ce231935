import type { CertificateSummary } from "../../domain/access-point/events.ts";
import type { Revocation } from "../../domain/access-point/identity.ts";
import type { TrustedAuthority } from "../../domain/pki/events.ts";
import type { AuthorityFiles, AuthorityInput } from "../../domain/pki/input.ts";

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

export interface RevokedCertificate extends Revocation {
  serialNumber: string;
}

export interface CertificateFacts {
  subject: string;
  issuer: string;
  notBefore: string;
  notAfter: string;
}

export interface CertificateIssuer {
  createAuthority(hostname: string, wanted?: AuthorityInput): Promise<CertificateAndKey>;
  /** Refuses a CA with which APs could not be served. */
  readAuthority(files: AuthorityFiles): CertificateAndKey & { chain: string };
  /** Each CA in some PEM. */
  readTrusted(pem: string): TrustedAuthority[];
  describe(pem: string): CertificateFacts;
  /** In PEM. */
  revocationList(authority: CertificateAndKey, revoked: RevokedCertificate[]): Promise<string>;
  /** A client identity that names no real AP and lasts a day. */
  issueForProbe(authority: CertificateAndKey): Promise<CertificateAndKey>;
  issueForServer(authority: CertificateAndKey, hostname: string): Promise<CertificateAndKey>;
  issueForGateway(
    authority: CertificateAndKey,
    hostname: string,
    address: string,
  ): Promise<CertificateAndKey>;
  /** `publicKey` is a DER SubjectPublicKeyInfo. */
  issueForAccessPoint(
    authority: CertificateAndKey,
    serial: string,
    publicKey: Uint8Array,
  ): Promise<IssuedCertificate>;
}
