import { emptyTables, type Tables, updateRow } from "../shared/decider.ts";
import { sha256 } from "../shared/fingerprint.ts";
import { DAY } from "../shared/durations.ts";
import type {
  KeyedCertificate,
  KeyRotation,
  NewAuthority,
  PkiEvent,
  TrustedAuthority,
} from "./events.ts";

export interface Authority extends NewAuthority {
  id: string;
  /** Counts from 0, in the order of adding. */
  generation: number;
  addedAt: string;
  retiredAt: string | null;
}

export interface PkiState {
  authorities: Map<string, Authority>;
  /** By host name. */
  servers: Map<string, KeyedCertificate & { authorityId: string }>;
  trusted: Map<string, TrustedAuthority>;
  /** By their number, from "0". */
  keyRotations: Map<string, KeyRotation & { time: string }>;
}

const RENEW_SERVER_BEFORE_MS = 365 * DAY;

/** The SHA-256 of the DER encoding of the first certificate in some PEM. */
export function certificateId(pem: string): string {
  const base64 = pem.split("-----")[2]!.replace(/\s/g, "");
  return sha256(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
}

/** Oldest first. */
export function allAuthorities({ authorities }: PkiState): Authority[] {
  return [...authorities.values()].sort((a, b) => a.generation - b.generation);
}

/** More than one during a rotation. Oldest first. */
export function liveAuthorities(state: PkiState): Authority[] {
  return allAuthorities(state).filter(({ retiredAt }) => retiredAt === null);
}

/** The CA that signs APs' certificates. */
export function authorityOf(state: PkiState): Authority | undefined {
  return liveAuthorities(state).at(-1);
}

/** The CA that signs the servers' certificates: the oldest, since every AP trusts that one. */
export function servingAuthority(state: PkiState, now: number): Authority {
  const live = liveAuthorities(state);
  return live.find(({ notAfter }) => Date.parse(notAfter) > now + DAY) ?? live.at(-1)!;
}

export function issuerIdOf(state: PkiState, { authorityId }: { authorityId?: string }): string {
  return authorityId ?? allAuthorities(state)[0]!.id;
}

/** What an AP must trust, in PEM. An AP accepts no intermediate without its root. */
export function trustBundle(state: PkiState): string {
  return liveAuthorities(state).map(({ certificate, chain }) => certificate + chain).join("");
}

/** A certificate cannot outlast its authority, so renewing one that ends with it gains nothing. */
export function needsServerCertificate(state: PkiState, hostname: string, now: number): boolean {
  const server = state.servers.get(hostname);
  const authority = servingAuthority(state, now);
  if (server?.authorityId !== authority.id) return true;
  return Date.parse(server.notAfter) - now < RENEW_SERVER_BEFORE_MS &&
    server.notAfter !== authority.notAfter;
}

/** Oldest first. */
export function keyRotations({ keyRotations }: PkiState): (KeyRotation & { time: string })[] {
  return Array.from({ length: keyRotations.size }, (_, index) => keyRotations.get(String(index))!);
}

export function initial(tables: Tables = emptyTables): PkiState {
  return {
    authorities: tables("authorities"),
    servers: tables("server-certificates"),
    trusted: tables("trusted-authorities"),
    keyRotations: tables("key-rotations"),
  };
}

export function evolve(state: PkiState, { type, data }: PkiEvent, time: string): PkiState {
  const { authorities, servers, trusted, keyRotations } = state;
  switch (type) {
    case "AuthorityCreated":
    case "AuthorityAdded": {
      const id = certificateId(data.certificate);
      const place = { id, generation: authorities.size, addedAt: time, retiredAt: null };
      authorities.set(id, { chain: "", source: "created", ...data, ...place });
      break;
    }
    case "AuthorityRetired":
      updateRow(authorities, data.id, { retiredAt: time });
      break;
    case "ServerCertificateIssued":
      servers.set(data.hostname, { ...data, authorityId: issuerIdOf(state, data) });
      break;
    case "AuthorityTrusted":
      trusted.set(data.id, data);
      break;
    case "AuthorityDistrusted":
      trusted.delete(data.id);
      break;
    case "SealingKeyRotated":
      keyRotations.set(String(keyRotations.size), { ...data, time });
      break;
    default:
      data satisfies never;
  }
  return state;
}
