import { DAY, HOUR, MINUTE } from "../shared/durations.ts";

export const RESOLUTIONS = ["raw", "15m", "30m", "1h", "2h", "1d"] as const;
export type Resolution = typeof RESOLUTIONS[number];

export interface Tier {
  resolution: Resolution;
  /** Of its streams. */
  category: string;
  /** Buckets are aligned to UTC. For raw samples, the time between an AP's reports. */
  step: number;
  keptFor: number;
  /** The tier that its buckets are merged from. */
  finer: Tier | null;
}

const STEPS = [MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, DAY];
const KEPT_DAYS = [3, 7, 14, 30, 366, 3_653];

/** Finest first. */
export const TIERS: Tier[] = [];
for (const [index, resolution] of RESOLUTIONS.entries()) {
  TIERS.push({
    resolution,
    category: index === 0 ? "kpi" : `kpi${resolution}`,
    step: STEPS[index]!,
    keptFor: KEPT_DAYS[index]! * DAY,
    finer: TIERS.at(-1) ?? null,
  });
}

export const [RAW, QUARTER] = TIERS as [Tier, Tier];
export const ROLLUPS = TIERS.slice(1);

export function startOf({ step }: Tier, time: number): number {
  return Math.floor(time / step) * step;
}

/** Raw samples carry every client, so they cost more to read than buckets do. */
const MAX_RAW_SPAN = 3 * HOUR;
const MAX_CHART_POINTS = 750;

/** The finest tier that still holds the start of a range and draws it in few enough points. */
export function tierFor(from: number, to: number, now: number, tiers = TIERS): Tier {
  return tiers.find((tier) =>
    from >= now - tier.keptFor - tier.step &&
    to - from <= (tier === RAW ? MAX_RAW_SPAN + MINUTE : MAX_CHART_POINTS * tier.step)
  ) ?? tiers.at(-1)!;
}
