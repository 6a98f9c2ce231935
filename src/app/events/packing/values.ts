// Figures are nearly all small integers, so varints beat compressed JSON in size and in time.
import { PbfReader, PbfWriter } from "pbf";

/** Starts every packed sample and bucket. A new layout takes a new number. */
const LAYOUT = 1;

// The two low bits of a varint say what the rest is.
const SPECIAL = 0;
const POSITIVE = 1;
const NEGATIVE = 2;
const THOUSANDTHS = 3;
const NULL = 0;
const DOUBLE = 4;
const MAX_EXACT = 2 ** 50;

export class Packer {
  readonly #out = new PbfWriter(new Uint8Array(2_048));

  constructor() {
    this.#out.writeVarint(LAYOUT);
  }

  get bytes(): number {
    return this.#out.pos;
  }

  /** Every number comes back exactly, but NaN as null. */
  number(value: number | null): void {
    const out = this.#out;
    if (value === null || Number.isNaN(value)) return out.writeVarint(NULL);
    if (Number.isInteger(value) && Math.abs(value) < MAX_EXACT) {
      return out.writeVarint(value < 0 ? -value * 4 + NEGATIVE : value * 4 + POSITIVE);
    }
    const parts = Math.round(value * 1000);
    if (parts > 0 && parts < MAX_EXACT && parts / 1000 === value) {
      return out.writeVarint(parts * 4 + THOUSANDTHS);
    }
    out.writeVarint(DOUBLE);
    out.writeDouble(value);
  }

  /** Empty text comes back as null. */
  text(value: string | null): void {
    this.#out.writeString(value ?? "");
  }

  numbers(values: number[]): void {
    this.number(values.length);
    for (const value of values) this.number(value);
  }

  /** Puts the length first, so that a reader can step over it. */
  section(write: () => void): void {
    this.#out.writeRawMessage(write, undefined);
  }

  finish(): Uint8Array {
    return this.#out.finish();
  }
}

export class Unpacker {
  readonly #in: PbfReader;

  constructor(packed: Uint8Array) {
    this.#in = new PbfReader(packed);
    const layout = this.#in.readVarint();
    if (layout !== LAYOUT) throw new Error(`Figures in layout ${layout} need a newer release`);
  }

  get ended(): boolean {
    return this.#in.pos >= this.#in.length;
  }

  number(): number | null {
    const code = this.#in.readVarint();
    const kind = code & 3;
    const value = (code - kind) / 4;
    if (kind === POSITIVE) return value;
    if (kind === SPECIAL) return code === NULL ? null : this.#in.readDouble();
    return kind === NEGATIVE ? -value : value / 1000;
  }

  text(): string | null {
    return this.#in.readString() || null;
  }

  list<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.number()!; left > 0; left--) items.push(read());
    return items;
  }

  numbers(): number[] {
    const values: number[] = [];
    for (let left = this.number()!; left > 0; left--) values.push(this.number() ?? NaN);
    return values;
  }

  section(read: (() => void) | false): void {
    const end = this.#in.readVarint() + this.#in.pos;
    if (read) read();
    this.#in.pos = end;
  }
}
