import { z } from "zod";
import { invalid } from "../../domain/shared/errors.ts";
import { isoTime } from "../../domain/shared/event.ts";
import {
  RAW,
  type Resolution,
  RESOLUTIONS,
  ROLLUPS,
  startOf,
  type Tier,
  tierFor,
  TIERS,
} from "../../domain/kpis/tiers.ts";
import { DAY } from "../../domain/shared/durations.ts";
import { quoted } from "../../domain/shared/text.ts";
import type { Bucket } from "../../projections/kpis/buckets.ts";
import { type Columns, Stats } from "../../projections/kpis/columns.ts";
import { CLIENT, GROUP } from "../../projections/kpis/figures.ts";
import { PING } from "../../projections/kpis/pings.ts";

const MAX_POINTS = 5_000;

export interface RangeQuery {
  from?: string;
  to?: string;
  resolution?: Resolution;
}

/** In milliseconds; `to` is outside it. It starts where a bucket of its tier does. */
export interface Range {
  tier: Tier;
  from: number;
  to: number;
  now: number;
}

/** By default, the last day. */
export function spanOf(query: RangeQuery, now: number, usual = DAY): { from: number; to: number } {
  // A report that came in this very millisecond counts.
  const to = query.to ? Date.parse(query.to) : now + 1;
  const from = query.from ? Date.parse(query.from) : to - usual;
  if (from >= to) throw invalid("from", "The range must start before it ends");
  return { from, to };
}

/** Picks the tier, and cuts the range to what that tier keeps. */
export function rangeOf(
  query: RangeQuery,
  now: number,
  { ofFleet = false, anyLength = false } = {},
): Range {
  const tiers = ofFleet ? ROLLUPS : TIERS;
  const { from: wanted, to: end } = spanOf(query, now);
  const to = Math.min(end, now + DAY);
  const tier = query.resolution
    ? tiers.find(({ resolution }) => resolution === query.resolution)
    : tierFor(wanted, Math.min(to, now), now, tiers);
  if (!tier) {
    throw invalid("resolution", "Zones, WLANs and the fleet have no finer figures than 15m");
  }
  const kept = Math.max(wanted, now - tier.keptFor);
  const points = Math.ceil((Math.min(to, now) - kept) / tier.step);
  if (points > MAX_POINTS && !anyLength) {
    throw invalid("resolution", `That is ${points} points; a series has at most ${MAX_POINTS}`);
  }
  const from = tier === RAW ? kept : startOf(tier, kept);
  return { tier, from: Math.min(from, to), to, now };
}

function seriesOf<Stat extends string, Volume extends string>(
  { stats, volumes }: Columns<Stat, Volume>,
  facts: z.ZodRawShape,
) {
  const figures = Object.fromEntries([
    ...stats.map((name) => [name, Stats.optional()]),
    ...volumes.map((name) => [name, z.number().nullable().optional()]),
  ]);
  return z.object({
    resolution: z.enum(RESOLUTIONS),
    from: z.iso.datetime(),
    to: z.iso.datetime(),
    points: z.array(z.looseObject({
      time: z.iso.datetime().describe("The start of the bucket"),
      open: z.boolean().describe("The bucket has not ended yet"),
      ...facts,
      ...figures,
    })).describe("A bucket with no report is left out"),
  });
}

const text = z.string().nullish();
const number = z.number().nullish();

export const GroupSeries = seriesOf(GROUP, { channel: number, channelWidth: number })
  .meta({ id: "GroupSeries" });
export const ClientSeries = seriesOf(CLIENT, {
  serial: text,
  ssid: text,
  radio: text,
  channel: number,
  ip: text,
  phy: text,
}).meta({ id: "ClientSeries" });
export const PingSeries = seriesOf(PING, {}).meta({ id: "PingSeries" });
export type Series = z.infer<typeof GroupSeries>;

export type AnyColumns = typeof GROUP | typeof CLIENT | typeof PING;

/** The columns named in a list with commas; all of them if there is none. */
export function metricsIn(columns: AnyColumns, list: string | undefined): string[] {
  const all: string[] = [...columns.stats, ...columns.volumes];
  const wanted = [...new Set(list?.split(",").map((name) => name.trim()) ?? all)];
  const unknown = wanted.find((name) => !all.includes(name));
  if (unknown === undefined) return wanted;
  throw invalid("metrics", `There is no metric ${quoted(unknown)}; there are ${all.join(", ")}`);
}

export function seriesFrom(
  buckets: Bucket[],
  key: string,
  { tier, from, to, now }: Range,
  columns: AnyColumns,
  metrics: string[],
): Series {
  const points = buckets.flatMap(({ at, rows }) => {
    const row = rows[key];
    const open = tier !== RAW && at + tier.step > now;
    return row
      ? [{ time: isoTime(at), open, ...row.last, ...columns.show(row.figures, metrics) }]
      : [];
  });
  return { resolution: tier.resolution, from: isoTime(from), to: isoTime(to), points };
}
