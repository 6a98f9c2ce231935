import type { Position } from "../../domain/shared/event.ts";

/** The last event folded. Its id shows whether the log is still the one that was folded. */
export interface Checkpoint {
  version: number;
  position: Position;
  stream: string;
  revision: number;
  eventId: string;
}

export interface Row {
  table: string;
  key: string;
  /** Undefined deletes the row. */
  value: unknown;
}

/** Holds read models between runs. Losing it costs only time. */
export interface CheckpointStore {
  load(): { checkpoint: Checkpoint; rows: Row[] } | null;
  /** Stores the changed rows and the checkpoint together or not at all. */
  save(checkpoint: Checkpoint, changes: Row[]): void;
  clear(): void;
}
