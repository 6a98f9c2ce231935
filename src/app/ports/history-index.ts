import type { Link } from "../../domain/audit/chain.ts";
import type { Position } from "../../domain/shared/event.ts";
import type { Entry } from "../../projections/history/entries.ts";
import type { Row } from "./checkpoint-store.ts";

/** An event's place: its number in the hash chain, from 1, and its position in the log. */
export interface Place {
  number: number;
  position: Position;
}

/** An entry matches if it has, for each field that is given, one of the values. */
export interface EntryFilter {
  change?: string[];
  /** A thing's id. */
  object?: string[];
  kind?: string[];
  serial?: string[];
  /** An actor's id, or the account behind it. */
  actor?: string[];
  actorKind?: string[];
  type?: string[];
}

export interface EntryRange {
  from?: number;
  /** Left out itself. */
  to?: number;
  /** Exclusive, in the direction of reading. */
  after?: Position;
  backwards: boolean;
  limit: number;
}

/** Finds the permanent events. It is a read model: losing it costs only time. */
export interface HistoryIndex {
  add(number: number, entry: Entry, digest: string): void;
  /** Forgets what follows this number. False if it does not hold that much. */
  rewind(number: number): boolean;
  search(filter: EntryFilter, range: EntryRange): Entry[];
  at(position: Position): Entry | undefined;
  /** The things that have had this name. */
  idsNamed(name: string): string[];
  links(after: number, limit: number): Link[];
  /** The last event that an instant takes in, by the rule of `Cut`. */
  cutAt(time: number): Place | null;
  addSnapshot(place: Place, rows: Row[]): void;
  /** The newest that is not beyond this number. */
  snapshotUpTo(number: number): Place & { rows(): Iterable<Row[]> } | null;
}
