import { type Proof, whyRevoked } from "../../domain/access-point/identity.ts";
import { liveAuthorities, type PkiState } from "../../domain/pki/state.ts";
import type { Models } from "../models/models.ts";

/** A certificate whose signature holds. */
export interface Credential extends Proof {
  serial: string;
  /** Null if a gateway vouches for the AP. */
  authorityId: string | null;
}

export interface Anchor {
  id: string;
  certificate: string;
  notAfter: string;
  foreign: boolean;
}

/** The CAs whose certificates identify APs. */
export function anchorsOf(pki: PkiState): Anchor[] {
  return [
    ...liveAuthorities(pki).map((own) => ({ ...own, foreign: false })),
    ...pki.trusted.values().map((other) => ({ ...other, foreign: true })),
  ];
}

/** Asked when an AP connects, and again for those connected when the answer may have changed. */
export function whyNotAdmit({ pki, accessPoints }: Models, credential: Credential): string | null {
  const { serial, authorityId, foreign } = credential;
  const stands = authorityId === null ||
    (foreign ? pki.trusted.has(authorityId) : pki.authorities.get(authorityId)?.retiredAt === null);
  if (!stands) return "The CA of the AP's certificate is no longer trusted";
  const identity = accessPoints.get(serial)?.identity;
  return identity ? whyRevoked(identity, credential) : null;
}
