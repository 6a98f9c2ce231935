import { authorityOf, needsServerCertificate } from "../domain/pki/decider.ts";
import type { KeyedCertificate } from "../domain/pki/events.ts";
import type { Origin } from "./origin.ts";
import type { CertificateAndKey, CertificateIssuer } from "./ports/certificates.ts";
import type { Services } from "./services.ts";

export interface TlsIdentity {
  authority: CertificateAndKey;
  server: CertificateAndKey;
}

/** The CA and this host's certificate, made if they are missing. Keys are in clear only here. */
export async function ensureTlsIdentity(
  { ledger, sealer, clock }: Services,
  issuer: CertificateIssuer,
  hostname: string,
  origin: Origin,
): Promise<TlsIdentity> {
  const { pki } = ledger.models;
  const seal = async (keyed: CertificateAndKey): Promise<KeyedCertificate> => ({
    ...keyed,
    privateKey: await sealer.seal(keyed.privateKey),
  });
  const unseal = async (keyed: KeyedCertificate): Promise<CertificateAndKey> => ({
    ...keyed,
    privateKey: await sealer.unseal(keyed.privateKey),
  });

  if (!authorityOf(pki)) {
    const authority = await seal(await issuer.createAuthority(hostname));
    await ledger.pki({ type: "CreateAuthority", authority }, origin);
  }
  // Another node may have made the CA first, under a key of its own.
  const authority = await unseal(authorityOf(pki)!).catch(() => {
    throw new Error("This node's sealing key is not the log's; all nodes need the same key file");
  });
  if (needsServerCertificate(pki, hostname, clock.now())) {
    const server = await seal(await issuer.issueForServer(authority, hostname));
    await ledger.pki({ type: "IssueServerCertificate", hostname, server }, origin);
  }
  return { authority, server: await unseal(pki.servers.get(hostname)!) };
}
