import type { Tables } from "../../domain/shared/decider.ts";
import type { Row } from "../ports/checkpoint-store.ts";

class TrackedTable<Value> extends Map<string, Value> {
  readonly changed = new Set<string>();

  override set(key: string, value: Value): this {
    this.changed.add(key);
    return super.set(key, value);
  }

  override delete(key: string): boolean {
    this.changed.add(key);
    return super.delete(key);
  }
}

/** Tables that know which rows changed, so that a checkpoint writes only those. */
export class TrackedTables {
  readonly #tables = new Map<string, TrackedTable<unknown>>();

  readonly table: Tables = <Value>(name: string) => {
    if (!this.#tables.has(name)) this.#tables.set(name, new TrackedTable());
    return this.#tables.get(name) as Map<string, Value>;
  };

  restore(rows: Row[]): void {
    for (const { table, key, value } of rows) this.table(table).set(key, value);
    this.markSaved();
  }

  rows(): Row[] {
    return [...this.#tables].flatMap(([table, rows]) =>
      [...rows].map(([key, value]) => ({ table, key, value }))
    );
  }

  clear(): void {
    for (const rows of this.#tables.values()) rows.clear();
  }

  changes(): Row[] {
    return [...this.#tables].flatMap(([table, rows]) =>
      [...rows.changed].map((key) => ({ table, key, value: rows.get(key) }))
    );
  }

  markSaved(): void {
    for (const rows of this.#tables.values()) rows.changed.clear();
  }
}
