import { z } from "zod";

export const Stats = z.object({
  min: z.number().nullable(),
  max: z.number().nullable(),
  avg: z.number().nullable(),
  stddev: z.number().nullable().describe("Of the population"),
}).meta({ id: "Stats" });
export type Stats = z.infer<typeof Stats>;

/** An unknown volume is NaN: one null would make the engine box every number of the row. */
export type Figures = number[];

/** The figures of one thing over one bucket, in the order of its columns, and its last facts. */
export interface Row {
  figures: Figures;
  last?: Record<string, string | number | null>;
}

/** Count, sum, sum of squares, least and greatest: these merge exactly, as means do not. */
const MOMENTS = 5;

function rounded(value: number): number {
  return Math.round(value * 1e6) / 1e6;
}

/**
 * The layout of a row of figures. Stored buckets depend on it: add columns at the end of `volumes`
 * only, or with an upcaster.
 */
export class Columns<Stat extends string, Volume extends string> {
  readonly stats: Stat[];
  readonly #at: Record<string, number>;
  readonly #volumesAt: number;
  readonly #empty: Figures;

  /** A stat is kept in whole parts of its unit, `scales` to one, so that its sums are integers. */
  constructor(private readonly scales: Record<Stat, number>, readonly volumes: readonly Volume[]) {
    this.stats = Object.keys(scales) as Stat[];
    this.#volumesAt = this.stats.length * MOMENTS;
    this.#at = Object.fromEntries([
      ...this.stats.map((name, index) => [name, index * MOMENTS]),
      ...volumes.map((name, index) => [name, this.#volumesAt + index]),
    ]);
    this.#empty = [...this.stats.flatMap(() => Array(MOMENTS).fill(0)), ...volumes.map(() => NaN)];
  }

  empty(): Figures {
    return this.#empty.slice();
  }

  observe(figures: Figures, name: Stat, value: number | null): void {
    if (value === null) return;
    const parts = Math.round(value * this.scales[name]);
    this.#pool(figures, this.#at[name]!, 1, parts, parts * parts, parts, parts);
  }

  add(figures: Figures, name: Volume, amount: number | null): void {
    const at = this.#at[name]!;
    if (amount !== null) figures[at] = (figures[at] || 0) + amount;
  }

  merge(into: Figures, from: Figures): void {
    for (let at = 0; at < this.#volumesAt; at += MOMENTS) {
      if (from[at] === 0) continue;
      this.#pool(into, at, from[at]!, from[at + 1]!, from[at + 2]!, from[at + 3]!, from[at + 4]!);
    }
    for (let at = this.#volumesAt; at < from.length; at++) {
      if (!Number.isNaN(from[at])) into[at] = (into[at] || 0) + from[at]!;
    }
  }

  /** Replaces all that a stat has seen with one value. */
  reset(figures: Figures, name: Stat, value: number | null): void {
    figures.fill(0, this.#at[name], this.#at[name]! + MOMENTS);
    this.observe(figures, name, value);
  }

  volume(figures: Figures, name: Volume): number | null {
    const amount = figures[this.#at[name]!] ?? NaN;
    return Number.isNaN(amount) ? null : amount;
  }

  mean(figures: Figures, name: Stat): number | null {
    const at = this.#at[name]!;
    return figures[at] ? rounded(figures[at + 1]! / figures[at] / this.scales[name]) : null;
  }

  stat(figures: Figures, name: Stat): Stats {
    const at = this.#at[name]!;
    const scale = this.scales[name];
    const count = figures[at];
    if (!count) return { min: null, max: null, avg: null, stddev: null };
    const min = figures[at + 3]!;
    const max = figures[at + 4]!;
    const mean = figures[at + 1]! / count;
    const variance = min === max ? 0 : Math.max(0, figures[at + 2]! / count - mean * mean);
    const stddev = rounded(Math.sqrt(variance) / scale);
    return { min: min / scale, max: max / scale, avg: rounded(mean / scale), stddev };
  }

  /** Every column by name, or only these. */
  show(figures: Figures, names: readonly string[] = [...this.stats, ...this.volumes]) {
    const shown: Record<string, Stats | number | null> = {};
    for (const name of names) {
      shown[name] = name in this.scales
        ? this.stat(figures, name as Stat)
        : this.volume(figures, name as Volume);
    }
    return shown as Record<Stat, Stats> & Record<Volume, number | null>;
  }

  #pool(
    into: Figures,
    at: number,
    count: number,
    sum: number,
    squares: number,
    min: number,
    max: number,
  ): void {
    const isFirst = into[at] === 0;
    into[at]! += count;
    into[at + 1]! += sum;
    into[at + 2]! += squares;
    into[at + 3] = isFirst ? min : Math.min(into[at + 3]!, min);
    into[at + 4] = isFirst ? max : Math.max(into[at + 4]!, max);
  }
}
