import { type KeyObject, X509Certificate } from "node:crypto";
import type { TLSSocket } from "node:tls";
import type { Clock } from "../../app/ports/clock.ts";
import { sha256 } from "../../domain/fingerprint.ts";
import { toSerial } from "../../domain/serial.ts";
import { clipped } from "../../domain/text.ts";

export type PeerIdentity =
  | { verified: true; serial: string; certificateFingerprint: string }
  /** `serial` is only what the certificate claims. */
  | { verified: false; serial: string | null; reason: string };

export type IdentifyPeer = (socket: Pick<TLSSocket, "getPeerCertificate">) => PeerIdentity;

function serialNamedBy({ subject }: X509Certificate): string | null {
  const names = (subject ?? "").split("\n").filter((part) => part.startsWith("CN="));
  return names.length === 1 ? toSerial(names[0]!.slice(3)) : null;
}

function oneLine(name: string | undefined): string {
  return JSON.stringify(clipped((name ?? "").replaceAll("\n", ", "), 150));
}

function flawOf(certificate: X509Certificate, authorityKey: KeyObject, now: number): string | null {
  if (!certificate.verify(authorityKey)) {
    return `The certificate was issued by ${oneLine(certificate.issuer)}, not by this controller`;
  }
  const [from, to] = [new Date(certificate.validFrom), new Date(certificate.validTo)];
  if (now > to.getTime()) return `The certificate expired at ${to.toISOString()}`;
  if (now < from.getTime()) return `The certificate is not valid until ${from.toISOString()}`;
  return null;
}

/**
 * TLS proves that the peer holds the certificate's key; everything else is checked here.
 * `socket.authorized` is never consulted: Deno 2.9 sets it on every resumed session, even one
 * that began with a self-signed certificate.
 */
export function peerIdentifier(authorityPem: string, clock: Clock): IdentifyPeer {
  const authorityKey = new X509Certificate(authorityPem).publicKey;
  return (socket) => {
    let serial: string | null = null;
    const refused = (reason: string): PeerIdentity => ({ verified: false, serial, reason });
    try {
      const der = socket.getPeerCertificate()?.raw;
      if (!der) return refused("No client certificate was presented");
      const certificate = new X509Certificate(der);
      serial = serialNamedBy(certificate);
      const flaw = flawOf(certificate, authorityKey, clock.now());
      if (flaw) return refused(flaw);
      if (!serial) return refused(`The subject ${oneLine(certificate.subject)} names no serial`);
      return { verified: true, serial, certificateFingerprint: sha256(der) };
    } catch {
      return refused("The certificate is unreadable, or was not issued by this controller");
    }
  };
}
