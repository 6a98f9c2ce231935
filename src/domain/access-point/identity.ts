// The life of an AP's certificates: issued, presented, renewed, lost and revoked.
import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { IssuerId } from "../pki/events.ts";

export const CertificateSummary = z.object({
  serialNumber: z.string(),
  /** SHA-256 of the DER encoding. */
  fingerprint: z.string(),
  notAfter: z.iso.datetime(),
});
export type CertificateSummary = z.infer<typeof CertificateSummary>;

/** As RFC 5280 names them. */
export const RevocationReason = z.enum([
  "unspecified",
  "keyCompromise",
  "superseded",
  "cessationOfOperation",
]);
export type RevocationReason = z.infer<typeof RevocationReason>;

const reason = z.string();

export const identityEvents = {
  /** `tokenHash` is null when the AP proved itself with an earlier certificate. */
  CertificateIssued: CertificateSummary.extend({
    tokenHash: z.string().nullable(),
    authorityId: IssuerId,
  }),
  CertificatesRevoked: z.object({ reason: RevocationReason, serialNumbers: z.array(z.string()) }),
  /** While the AP was offline, a peer that gave its serial was refused for its certificate. */
  CertificateMissed: z.object({ reason }),
  TrustInstalled: z.object({ authorityIds: z.array(z.string()) }),
  RenewalRequested: z.object({}),
  /** With `restarts`, the AP gets a new certificate and its client starts again. */
  RenewalStarted: z.object({ restarts: z.boolean() }),
  RenewalFailed: z.object({ reason }),
  AccessPointReleased: z.object({}),
};
export type IdentityEvent = EventOf<typeof identityEvents>;

export interface Revocation {
  time: string;
  reason: RevocationReason;
}

export interface IssuedCertificate extends CertificateSummary {
  authorityId?: string;
  revoked: Revocation | null;
}

export interface Identity {
  /** Oldest first. */
  certificates: IssuedCertificate[];
  /** The last one. A released AP may come back with its maker's certificate. */
  revocation: Revocation & { released: boolean } | null;
  /** Its birth key was once known to others, and any reset brings that key back. */
  compromised: boolean;
  /** The fingerprint that it last connected with. */
  presented: string | null;
  /** It has shown another CA's certificate since it showed one of ours. */
  fellBack: boolean;
  /** The CAs that it was given. Null if it was enrolled by hand. */
  trusts: string[] | null;
  /** The tries since a renewal last took effect. */
  renewal: { attempts: number; time: string; failure: string | null } | null;
  renewalRequested: boolean;
  missed: { time: string; reason: string } | null;
}

export const NO_IDENTITY: Identity = {
  certificates: [],
  revocation: null,
  compromised: false,
  presented: null,
  fellBack: false,
  trusts: null,
  renewal: null,
  renewalRequested: false,
  missed: null,
};

/** One that is forgotten is missing from the CRL, but is refused after a revocation all the same. */
const MAX_REMEMBERED = 100;

/** A verified certificate. `foreign` if a further trusted CA issued it. */
export interface Proof {
  certificateFingerprint: string;
  foreign: boolean;
}

export function issuedAs(identity: Identity, print: string | null): IssuedCertificate | undefined {
  return identity.certificates.find(({ fingerprint }) => fingerprint === print);
}

/** After a revocation only what was issued since is good, so a stolen AP's own papers are not. */
export function whyRevoked(identity: Identity, proof: Proof): string | null {
  const own = issuedAs(identity, proof.certificateFingerprint);
  const spared = proof.foreign && identity.revocation?.released && !identity.compromised;
  const revoked = own ? own.revoked : spared ? null : identity.revocation;
  return revoked && `The AP's certificates were revoked at ${revoked.time} (${revoked.reason})`;
}

/** The last revocation, until the AP is given a new certificate. */
export function activeRevocation({ revocation, certificates }: Identity): Revocation | null {
  const stands = revocation && !revocation.released && certificates.every(({ revoked }) => revoked);
  return stands ? revocation : null;
}

export function revoke({ certificates }: Identity, reason: RevocationReason): IdentityEvent {
  const serialNumbers = certificates.filter(({ revoked }) => !revoked)
    .map(({ serialNumber }) => serialNumber);
  return { type: "CertificatesRevoked", data: { reason, serialNumbers } };
}

export function afterPresenting(identity: Identity, presented: string): Identity {
  const changed = presented !== identity.presented;
  const renewed = changed && presented === identity.certificates.at(-1)?.fingerprint;
  const settled = renewed && { renewal: null, renewalRequested: false };
  const hadOurs = identity.fellBack || issuedAs(identity, identity.presented) !== undefined;
  const fellBack = hadOurs && !issuedAs(identity, presented);
  return { ...identity, presented, fellBack, missed: null, ...settled };
}

export function evolveIdentity(
  identity: Identity,
  { type, data }: IdentityEvent,
  time: string,
): Identity {
  const { certificates, renewal, revocation } = identity;
  switch (type) {
    case "CertificateIssued": {
      const { tokenHash: _, ...issued } = data;
      const kept = certificates.filter(({ notAfter }) => notAfter > time).slice(1 - MAX_REMEMBERED);
      return { ...identity, certificates: [...kept, { ...issued, revoked: null }] };
    }
    case "CertificatesRevoked": {
      const revoked = { time, reason: data.reason };
      return {
        ...NO_IDENTITY,
        certificates: certificates.map((one) => ({ ...one, revoked: one.revoked ?? revoked })),
        revocation: { ...revoked, released: false },
        compromised: identity.compromised || data.reason === "keyCompromise",
      };
    }
    case "AccessPointReleased":
      return { ...identity, revocation: revocation && { ...revocation, released: true } };
    case "CertificateMissed":
      return { ...identity, missed: { time, ...data } };
    case "TrustInstalled": {
      // A new certificate has yet to be shown, so until then its tries go on counting.
      const awaited = identity.presented !== certificates.at(-1)?.fingerprint;
      return { ...identity, trusts: data.authorityIds, renewal: awaited ? renewal : null };
    }
    case "RenewalRequested":
      return { ...identity, renewal: null, renewalRequested: true };
    case "RenewalStarted":
      return {
        ...identity,
        renewal: { attempts: (renewal?.attempts ?? 0) + 1, time, failure: null },
      };
    case "RenewalFailed":
      return { ...identity, renewal: renewal && { ...renewal, failure: data.reason } };
  }
}
