import { X509Certificate } from "node:crypto";
import type { DetailedPeerCertificate, TLSSocket } from "node:tls";
import type { Clock } from "../../app/ports/clock.ts";
import { issuedAs } from "../../domain/access-point/identity.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { issuerIdOf } from "../../domain/pki/state.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { clipped } from "../../domain/shared/text.ts";
import type { Models } from "../../projections/models/models.ts";
import {
  type Anchor,
  anchorsOf,
  type Credential,
  whyNotAdmit,
} from "../../projections/pki/admission.ts";
import { isIssuedBy, oneLine, whyOutOfDate } from "./read-certificates.ts";
import * as x509 from "./x509.ts";

const MAX_INTERMEDIATES = 3;
const FOR_CLIENTS = ["1.3.6.1.5.5.7.3.2", "2.5.29.37.0"];

export type PeerIdentity =
  | { verified: true } & Credential
  /** `serial` is only what the certificate claims. */
  | { verified: false; serial: string | null; reason: string };

export type IdentifyPeer = (socket: Pick<TLSSocket, "getPeerCertificate">) => PeerIdentity;

function serialNamedBy({ subject }: X509Certificate): string | null {
  const names = (subject ?? "").split("\n").filter((part) => part.startsWith("CN="));
  return names.length === 1 ? toSerial(names[0]!.slice(3)) : null;
}

function isForClients(der: Uint8Array): boolean {
  const extension = new x509.X509Certificate(new Uint8Array(der)).getExtension(
    x509.ExtendedKeyUsageExtension,
  );
  return extension?.usages.some((usage) => FOR_CLIENTS.includes(usage as string)) ?? true;
}

function shown(name: string | undefined): string {
  return JSON.stringify(clipped(oneLine(name), 150));
}

/** The CAs that the peer sent, each the issuer of the one before, as far as they hold. */
function* issuersSent(
  leaf: X509Certificate,
  peer: DetailedPeerCertificate,
  now: number,
): Generator<X509Certificate> {
  let last = leaf;
  let sent = peer.issuerCertificate;
  for (let depth = 0; sent?.raw && depth < MAX_INTERMEDIATES; depth++) {
    const issuer = new X509Certificate(sent.raw);
    if (!issuer.ca || whyOutOfDate(issuer, now) || !isIssuedBy(last, issuer)) return;
    yield last = issuer;
    sent = sent.issuerCertificate;
  }
}

/**
 * TLS proves that the peer holds the certificate's key; everything else is checked here.
 * `socket.authorized` is never consulted: Deno 2.9 sets it on every resumed session, even one
 * that began with a self-signed certificate.
 */
export function peerIdentifier(models: Models, clock: Clock): IdentifyPeer {
  const parsed = new Map<string, X509Certificate>();

  function anchorOf(certificate: X509Certificate, { onlyForeign }: { onlyForeign: boolean }) {
    return anchorsOf(models.pki).find(({ id, foreign, certificate: pem }) => {
      if (!parsed.has(id)) parsed.set(id, new X509Certificate(pem));
      return (foreign || !onlyForeign) && isIssuedBy(certificate, parsed.get(id)!);
    });
  }

  /** A certificate that the log shows as issued here needs no check of its signature. */
  function knownAnchor(serial: string | null, fingerprint: string): Anchor | undefined {
    const identity = models.accessPoints.get(serial ?? "")?.identity;
    const issued = identity && issuedAs(identity, fingerprint);
    return issued && anchorsOf(models.pki).find(({ id }) => id === issuerIdOf(models.pki, issued));
  }

  return (socket) => {
    let serial: string | null = null;
    const refused = (reason: string): PeerIdentity => ({ verified: false, serial, reason });
    try {
      const der = socket.getPeerCertificate()?.raw;
      if (!der) return refused("No client certificate was presented");
      const certificate = new X509Certificate(der);
      const now = clock.now();
      serial = serialNamedBy(certificate);
      const certificateFingerprint = sha256(der);
      const anchor = knownAnchor(serial, certificateFingerprint) ??
        anchorOf(certificate, { onlyForeign: false }) ??
        issuersSent(certificate, socket.getPeerCertificate(true), now)
          .map((issuer) => anchorOf(issuer, { onlyForeign: true })).find(Boolean);
      if (!anchor) {
        const issuer = shown(certificate.issuer);
        return refused(`The certificate was issued by ${issuer}, not by this controller`);
      }
      const dated = whyOutOfDate(certificate, now);
      if (dated) return refused(`The certificate ${dated}`);
      if (now > Date.parse(anchor.notAfter)) {
        return refused(`The certificate's CA expired at ${anchor.notAfter}`);
      }
      if (!serial) return refused(`The subject ${shown(certificate.subject)} names no serial`);
      if (anchor.foreign && !isForClients(der)) {
        return refused("The certificate is not for client authentication");
      }
      const { id: authorityId, foreign } = anchor;
      const credential = { serial, certificateFingerprint, authorityId, foreign };
      const barred = whyNotAdmit(models, credential);
      return barred ? refused(barred) : { verified: true, ...credential };
    } catch {
      return refused("The certificate is unreadable, or was not issued by this controller");
    }
  };
}
