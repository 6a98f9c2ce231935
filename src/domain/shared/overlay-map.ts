/** A table that shows another with changes laid over it, and leaves that one untouched. */
export class OverlayMap<Row> extends Map<string, Row> {
  /** Undefined stands for a deleted row. */
  readonly #changes = new Map<string, Row | undefined>();
  readonly #base: ReadonlyMap<string, Row>;
  #growth = 0;

  constructor(base: ReadonlyMap<string, Row>) {
    super();
    this.#base = base;
  }

  override get size(): number {
    return this.#base.size + this.#growth;
  }

  override get(key: string): Row | undefined {
    return this.#changes.has(key) ? this.#changes.get(key) : this.#base.get(key);
  }

  override has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  override set(key: string, row: Row): this {
    if (!this.has(key)) this.#growth++;
    this.#changes.set(key, row);
    return this;
  }

  override delete(key: string): boolean {
    if (!this.has(key)) return false;
    this.#growth--;
    this.#changes.set(key, undefined);
    return true;
  }

  override *entries(): MapIterator<[string, Row]> {
    for (const entry of this.#base) if (!this.#changes.has(entry[0])) yield entry;
    for (const [key, row] of this.#changes) if (row !== undefined) yield [key, row];
  }

  override *keys(): MapIterator<string> {
    for (const [key] of this.entries()) yield key;
  }

  override *values(): MapIterator<Row> {
    for (const [, row] of this.entries()) yield row;
  }

  override forEach(visit: (row: Row, key: string, table: Map<string, Row>) => void): void {
    for (const [key, row] of this.entries()) visit(row, key, this);
  }

  override [Symbol.iterator](): MapIterator<[string, Row]> {
    return this.entries();
  }
}
