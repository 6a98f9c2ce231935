import type { Decider } from "../shared/decider.ts";
import { found, Refusal } from "../shared/errors.ts";
import type {
  KeyedCertificate,
  KeyRotation,
  NewAuthority,
  PkiEvent,
  TrustedAuthority,
} from "./events.ts";
import {
  authorityOf,
  certificateId,
  evolve,
  initial,
  liveAuthorities,
  type PkiState,
} from "./state.ts";

export { authorityOf, needsServerCertificate, type PkiState } from "./state.ts";

/** Their certificates must fit one frame to an AP. */
const MAX_LIVE_AUTHORITIES = 3;
const MAX_TRUSTED = 32;

export type PkiCommand =
  | { type: "CreateAuthority"; authority: KeyedCertificate }
  | { type: "AddAuthority"; authority: NewAuthority }
  | { type: "RetireAuthority"; id: string }
  | {
    type: "IssueServerCertificate";
    hostname: string;
    server: KeyedCertificate;
    authorityId?: string;
  }
  | { type: "TrustAuthorities"; authorities: TrustedAuthority[] }
  | { type: "DistrustAuthority"; id: string }
  | { type: "RotateSealingKey"; rotation: KeyRotation; earlierRotations: number };

function conflict(message: string): Refusal {
  return new Refusal("conflict", message);
}

function addAuthority(state: PkiState, authority: NewAuthority): PkiEvent[] {
  if (state.authorities.has(certificateId(authority.certificate))) {
    throw conflict("This controller has, or has retired, that very CA");
  }
  if (liveAuthorities(state).length >= MAX_LIVE_AUTHORITIES) {
    throw conflict(`${MAX_LIVE_AUTHORITIES} CAs are in use already; retire one first`);
  }
  return [{ type: "AuthorityAdded", data: authority }];
}

function trust(state: PkiState, authorities: TrustedAuthority[]): PkiEvent[] {
  const own = authorities.find(({ id }) => state.authorities.get(id)?.retiredAt === null);
  if (own) throw conflict(`${own.subject} is this controller's own CA`);
  const fresh = new Map(authorities.map((authority) => [authority.id, authority]));
  for (const id of state.trusted.keys()) fresh.delete(id);
  if (state.trusted.size + fresh.size > MAX_TRUSTED) {
    throw conflict(`At most ${MAX_TRUSTED} further CAs can be trusted`);
  }
  return [...fresh.values()].map((data) => ({ type: "AuthorityTrusted", data }));
}

function decide(state: PkiState, command: PkiCommand): PkiEvent[] {
  switch (command.type) {
    case "CreateAuthority":
      return authorityOf(state) ? [] : [{ type: "AuthorityCreated", data: command.authority }];
    case "AddAuthority":
      return addAuthority(state, command.authority);
    case "RetireAuthority": {
      const { id, retiredAt } = found(state.authorities, command.id, "CA");
      if (retiredAt !== null) return [];
      if (liveAuthorities(state).length === 1) throw conflict("It is the only CA; add one first");
      return [{ type: "AuthorityRetired", data: { id } }];
    }
    case "IssueServerCertificate": {
      const { hostname, server, authorityId } = command;
      return [{ type: "ServerCertificateIssued", data: { ...server, hostname, authorityId } }];
    }
    case "TrustAuthorities":
      return trust(state, command.authorities);
    case "DistrustAuthority":
      found(state.trusted, command.id, "trusted CA");
      return [{ type: "AuthorityDistrusted", data: { id: command.id } }];
    case "RotateSealingKey":
      if (state.keyRotations.size !== command.earlierRotations) {
        throw conflict("The sealing key has just been rotated by another request");
      }
      return [{ type: "SealingKeyRotated", data: command.rotation }];
  }
}

export const pki = { initial, decide, evolve } satisfies Decider<PkiState, PkiCommand, PkiEvent>;
