import type { Fact } from "./event.ts";

/** The rules of one stream. */
export interface Decider<State, Command, Event extends Fact> {
  initial(): State;
  /** Returns the events that a command causes, or throws a `Refusal`. Changes nothing. */
  decide(state: State, command: Command): Event[];
  /**
   * Rows are immutable, but the tables holding them are updated in place: copying a table of
   * 10,000 APs for each event would make replay quadratic.
   */
  evolve(state: State, event: Event, time: string): State;
}

/** Supplies the named tables of a state, so that the owner can checkpoint them. */
export type Tables = <Row>(name: string) => Map<string, Row>;

export const emptyTables: Tables = () => new Map();

export function updateRow<Row>(table: Map<string, Row>, key: string, changes: Partial<Row>): void {
  const row = table.get(key);
  if (row) table.set(key, { ...row, ...changes });
}

/** Table order depends on when a checkpoint was taken, so anything shown is sorted first. */
export function sortedBy<Row>(rows: Iterable<Row>, key: (row: Row) => string): Row[] {
  return [...rows].sort((a, b) => key(a) < key(b) ? -1 : key(a) > key(b) ? 1 : 0);
}
