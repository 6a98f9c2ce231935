// Which APs need a new certificate, or to be told of other CAs.
import { doubled } from "../../domain/shared/backoff.ts";
import {
  type Identity,
  issuedAs,
  type IssuedCertificate,
} from "../../domain/access-point/identity.ts";
import { DAY, HOUR } from "../../domain/shared/durations.ts";
import { RENEW_BEFORE_DAYS } from "../../domain/pki/input.ts";
import { authorityOf, issuerIdOf, liveAuthorities, type PkiState } from "../../domain/pki/state.ts";
import type { Models } from "../models/models.ts";

export type RenewalNeed = "certificate" | "trust";

/** The certificate of ours that the AP uses, or is expected to. */
export function heldCertificate(identity: Identity): IssuedCertificate | undefined {
  const { presented, certificates } = identity;
  const held = presented === null ? certificates.at(-1) : issuedAs(identity, presented);
  return held?.revoked ? undefined : held;
}

/** Null if a new certificate would last no longer, since it too would end with the CA. */
export function renewalTime(pki: PkiState, { notAfter }: IssuedCertificate): number | null {
  return notAfter < authorityOf(pki)!.notAfter
    ? Date.parse(notAfter) - RENEW_BEFORE_DAYS * DAY
    : null;
}

export function renewalNeed(pki: PkiState, identity: Identity, now: number): RenewalNeed | null {
  const held = heldCertificate(identity);
  const live = liveAuthorities(pki).map(({ id }) => id);
  if (
    !held || identity.renewalRequested || issuerIdOf(pki, held) !== live.at(-1) ||
    (renewalTime(pki, held) ?? Infinity) <= now
  ) return "certificate";
  // One that was enrolled by hand trusts the serving CA, or it could not have connected.
  const trusts = identity.trusts ?? live.slice(0, 1);
  // The client reads its CAs only at start, so a further one takes the restart of a renewal.
  if (live.some((id) => !trusts.includes(id))) return "certificate";
  return trusts.length > live.length ? "trust" : null;
}

/** An hour after the first try, doubling up to a day. */
export function nextRenewalTry({ renewal }: Identity): number {
  return renewal ? Date.parse(renewal.time) + doubled(HOUR, renewal.attempts - 1, DAY) : 0;
}

/** The listed APs that could no longer connect if this CA were retired. */
export function dependantsOf({ pki, network, accessPoints }: Models, id: string): string[] {
  const live = liveAuthorities(pki);
  const others = live.filter((authority) => authority.id !== id);
  if (others.length === live.length) return [];
  return [...network.accessPoints.keys()].filter((serial) => {
    const identity = accessPoints.get(serial)?.identity;
    const held = identity && heldCertificate(identity);
    if (!identity || (!held && identity.presented === null)) return false;
    const trusts = identity.trusts ?? [live[0]!.id];
    return (held && issuerIdOf(pki, held) === id) || !trusts.includes(others[0]?.id ?? "");
  }).sort();
}
