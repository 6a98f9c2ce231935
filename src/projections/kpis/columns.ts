import { z } from "zod";
import type { Row } from "../../domain/kpis/events.ts";

export const Stats = z.object({
  min: z.number().nullable(),
  max: z.number().nullable(),
  avg: z.number().nullable(),
  stddev: z.number().nullable().describe("Of the population"),
}).meta({ id: "Stats" });
export type Stats = z.infer<typeof Stats>;

export type Figures = Row["figures"];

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

  /** A stat is kept in whole parts of its unit, `scales` to one, so that its sums are integers. */
  constructor(private readonly scales: Record<Stat, number>, readonly volumes: readonly Volume[]) {
    this.stats = Object.keys(scales) as Stat[];
    this.#volumesAt = this.stats.length * MOMENTS;
    this.#at = Object.fromEntries([
      ...this.stats.map((name, index) => [name, index * MOMENTS]),
      ...volumes.map((name, index) => [name, this.#volumesAt + index]),
    ]);
  }

  empty(): Figures {
    return Array<number | null>(this.#volumesAt + this.volumes.length).fill(0)
      .fill(null, this.#volumesAt);
  }

  observe(figures: Figures, name: Stat, value: number | null): void {
    if (value === null) return;
    const parts = Math.round(value * this.scales[name]);
    this.#pool(figures as number[], this.#at[name]!, 1, parts, parts * parts, parts, parts);
  }

  add(figures: Figures, name: Volume, amount: number | null): void {
    const at = this.#at[name]!;
    if (amount !== null) figures[at] = (figures[at] ?? 0) + amount;
  }

  merge(into: Figures, other: Figures): void {
    const from = other as number[];
    for (let at = 0; at < this.#volumesAt; at += MOMENTS) {
      if (from[at] === 0) continue;
      this.#pool(
        into as number[],
        at,
        from[at]!,
        from[at + 1]!,
        from[at + 2]!,
        from[at + 3]!,
        from[at + 4]!,
      );
    }
    for (const name of this.volumes) this.add(into, name, this.volume(other, name));
  }

  /** Replaces all that a stat has seen with one value. */
  reset(figures: Figures, name: Stat, value: number | null): void {
    figures.fill(0, this.#at[name], this.#at[name]! + MOMENTS);
    this.observe(figures, name, value);
  }

  volume(figures: Figures, name: Volume): number | null {
    return figures[this.#at[name]!] ?? null;
  }

  mean(figures: Figures, name: Stat): number | null {
    const at = this.#at[name]!;
    return figures[at] ? rounded(figures[at + 1]! / figures[at] / this.scales[name]) : null;
  }

  stat(figures: Figures, name: Stat): Stats {
    const [at, scale] = [this.#at[name]!, this.scales[name]];
    const count = figures[at];
    if (!count) return { min: null, max: null, avg: null, stddev: null };
    const [min, max, mean] = [figures[at + 3]!, figures[at + 4]!, figures[at + 1]! / count];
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
    into: number[],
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
