import { auditRecord, isChained, linkOf } from "../../domain/audit/chain.ts";
import { chainLength } from "../../domain/audit/decider.ts";
import type { Position, RecordedEvent } from "../../domain/shared/event.ts";
import { projectNoting } from "../../projections/history/entries.ts";
import { type Models, project } from "../../projections/models/models.ts";
import type { HistoryIndex } from "../ports/history-index.ts";
import type { TrackedTables } from "./tracked-tables.ts";

const MIN_EVENTS_PER_SNAPSHOT = 10_000;
/** A snapshot grows with the fleet, so this keeps its share of each event's cost level. */
const EVENTS_PER_STREAM = 5;

/** Folds events into the read models, and keeps the history index in step with them. */
export class HistoryIndexer {
  #snapshotAt = 0;

  constructor(
    private readonly index: HistoryIndex,
    private readonly models: Models,
    private readonly tables: TrackedTables,
  ) {}

  /** The index is written ahead of a checkpoint. False if it lacks what the checkpoint covers. */
  resumeAt(length: number): boolean {
    const whole = this.index.rewind(length);
    this.#snapshotAt = this.index.snapshotUpTo(length)?.number ?? 0;
    return whole;
  }

  /** The chain is over events as they were stored, so that no upcaster can break it. */
  fold(stored: RecordedEvent, upcast: RecordedEvent): void {
    if (!isChained(stored)) return project(this.models, upcast);
    const entry = projectNoting(this.models, upcast);
    this.index.add(chainLength(this.models.audit), entry, linkOf(auditRecord(stored)).digest);
  }

  /** `position` is that of the last event folded. */
  snapshotIfDue(position: Position): void {
    const number = chainLength(this.models.audit);
    const due = Math.max(MIN_EVENTS_PER_SNAPSHOT, EVENTS_PER_STREAM * this.models.revisions.size);
    if (number - this.#snapshotAt < due) return;
    this.#snapshotAt = number;
    this.index.addSnapshot({ number, position }, this.tables.rows());
  }
}
