import { type Decider, emptyTables, type Tables } from "../shared/decider.ts";
import { EMPTY_CHAIN } from "./chain.ts";
import type { AuditEvent, AuditKey, Checkpoint } from "./events.ts";

export interface Signed {
  last: number;
  head: string;
  signedAt: string | null;
}

/** Each table has one row. */
export interface AuditState {
  keys: Map<string, AuditKey>;
  signed: Map<string, Signed>;
  /** How many events the chain holds, signed or not. */
  lengths: Map<string, number>;
}

const ONLY = "current";

export type AuditCommand =
  | { type: "CreateAuditKey"; key: AuditKey }
  | { type: "AddCheckpoint"; checkpoint: Checkpoint };

export function auditKeyOf({ keys }: AuditState): AuditKey | undefined {
  return keys.get(ONLY);
}

export function signedOf({ signed }: AuditState): Signed {
  return signed.get(ONLY) ?? { last: 0, head: EMPTY_CHAIN, signedAt: null };
}

export function chainLength({ lengths }: AuditState): number {
  return lengths.get(ONLY) ?? 0;
}

export function countLink(state: AuditState): void {
  state.lengths.set(ONLY, chainLength(state) + 1);
}

function initial(tables: Tables = emptyTables): AuditState {
  return {
    keys: tables("audit-keys"),
    signed: tables("audit-checkpoints"),
    lengths: tables("audit-lengths"),
  };
}

/** Nodes may race to do either. The loser's is dropped. */
function decide(state: AuditState, command: AuditCommand): AuditEvent[] {
  if (command.type === "CreateAuditKey") {
    return auditKeyOf(state) ? [] : [{ type: "AuditKeyCreated", data: command.key }];
  }
  const follows = command.checkpoint.first === signedOf(state).last + 1;
  return follows ? [{ type: "CheckpointSigned", data: command.checkpoint }] : [];
}

function evolve(state: AuditState, { type, data }: AuditEvent): AuditState {
  if (type === "AuditKeyCreated") state.keys.set(ONLY, data);
  if (type === "CheckpointSigned") {
    state.signed.set(ONLY, { last: data.last, head: data.head, signedAt: data.signedAt });
  }
  return state;
}

export const audit = { initial, decide, evolve } satisfies Decider<
  AuditState,
  AuditCommand,
  AuditEvent
>;
