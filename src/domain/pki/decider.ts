import { type Decider, emptyTables, type Tables } from "../decider.ts";
import type { KeyedCertificate, PkiEvent } from "./events.ts";

export interface PkiState {
  authorities: Map<string, KeyedCertificate>;
  /** By host name. */
  servers: Map<string, KeyedCertificate>;
}

export type PkiCommand =
  | { type: "CreateAuthority"; authority: KeyedCertificate }
  | { type: "IssueServerCertificate"; hostname: string; server: KeyedCertificate };

const RENEW_BEFORE_MS = 365 * 86_400_000;

export function authorityOf(state: PkiState): KeyedCertificate | undefined {
  return state.authorities.get("current");
}

/** A certificate cannot outlast its authority, so renewing one that ends with it gains nothing. */
export function needsServerCertificate(state: PkiState, hostname: string, now: number): boolean {
  const server = state.servers.get(hostname);
  if (!server) return true;
  return Date.parse(server.notAfter) - now < RENEW_BEFORE_MS &&
    server.notAfter !== authorityOf(state)?.notAfter;
}

function initial(tables: Tables = emptyTables): PkiState {
  return { authorities: tables("authorities"), servers: tables("server-certificates") };
}

function decide(state: PkiState, command: PkiCommand): PkiEvent[] {
  switch (command.type) {
    case "CreateAuthority":
      return authorityOf(state) ? [] : [{ type: "AuthorityCreated", data: command.authority }];
    case "IssueServerCertificate": {
      const { hostname, server } = command;
      return [{ type: "ServerCertificateIssued", data: { ...server, hostname } }];
    }
  }
}

function evolve(state: PkiState, { type, data }: PkiEvent): PkiState {
  if (type === "AuthorityCreated") state.authorities.set("current", data);
  else state.servers.set(data.hostname, data);
  return state;
}

export const pki = { initial, decide, evolve } satisfies Decider<PkiState, PkiCommand, PkiEvent>;
