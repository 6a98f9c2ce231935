import { isoTime } from "../../domain/shared/event.ts";
import { FLEET } from "../../domain/streams.ts";
import { idIn, type Selection, WHOLE } from "../../projections/kpis/buckets.ts";
import { CLIENT, GROUP } from "../../projections/kpis/figures.ts";
import type { Models } from "../../projections/models/models.ts";
import type { KpiLog } from "./kpi-log.ts";
import { metricsIn, type Range } from "./series.ts";

export const REPORT_KINDS = ["radios", "access-points", "clients", "wlans", "zones"] as const;
export type ReportKind = typeof REPORT_KINDS[number];

/** How many buckets of one AP are in memory at a time. */
const STEPS_PER_READ = 120;

const STATS = ["min", "max", "avg", "stddev"] as const;

type Cell = string | number | null;

interface Layout {
  selection: Selection;
  /** The columns that say what a line is about. `id` stands for the row's own. */
  names: string[];
  id?: string;
}

const LAYOUTS: Record<ReportKind, Layout> = {
  radios: {
    selection: { kinds: ["radio"] },
    names: ["serial", "name", "radio", "channel", "channelWidth"],
    id: "radio",
  },
  "access-points": { selection: { key: WHOLE }, names: ["serial", "name"] },
  clients: {
    selection: { kinds: ["client"] },
    names: ["serial", "name", "mac", "ip", "ssid", "radio", "channel", "phy"],
    id: "mac",
  },
  wlans: { selection: { kinds: ["wlan"] }, names: ["wlanId", "name"], id: "wlanId" },
  zones: { selection: { kinds: ["zone"] }, names: ["zoneId", "name"], id: "zoneId" },
};

export function isOfFleet(kind: ReportKind): boolean {
  return kind === "wlans" || kind === "zones";
}

export interface ReportQuery {
  kind: ReportKind;
  range: Range;
  metrics?: string;
  serial?: string;
  zoneId?: string;
}

export interface Report {
  header: string[];
  /** In batches, by AP and then by time. It reads the log only as fast as it is consumed. */
  lines: AsyncIterable<Cell[][]>;
}

export function report(models: Models, log: KpiLog, query: ReportQuery): Report {
  const { kind, range: { tier, from, to, now }, zoneId } = query;
  const { selection, names, id } = LAYOUTS[kind];
  const columns = kind === "clients" ? CLIENT : GROUP;
  const metrics = metricsIn(columns, query.metrics);
  const isStat = (metric: string): boolean => columns.stats.some((name) => name === metric);
  const { accessPoints, wlans, zones } = models.network;
  const named = kind === "wlans" ? wlans : kind === "zones" ? zones : accessPoints;
  const subjects = isOfFleet(kind)
    ? [FLEET]
    : query.serial
    ? [query.serial]
    : [...models.accessPoints.keys()].sort();

  async function* lines(): AsyncIterable<Cell[][]> {
    const stride = tier.step * STEPS_PER_READ;
    for (const serial of subjects) {
      for (let start = from; start < Math.min(to, now + 1); start += stride) {
        const buckets = await log.buckets(
          serial,
          tier,
          start,
          Math.min(start + stride, to),
          selection,
        );
        for (const bucket of buckets.filter((bucket) => !zoneId || bucket.zoneId === zoneId)) {
          yield Object.entries(bucket.rows).map(([key, { figures, last }]) => {
            const name = named.get(serial === FLEET ? idIn(key) : serial)?.name ?? null;
            const about: Record<string, Cell> = {
              serial,
              name,
              ...last,
              ...id && { [id]: idIn(key) },
            };
            const shown = Object.values(columns.show(figures, metrics))
              .flatMap((value) =>
                typeof value === "object" && value ? STATS.map((stat) => value[stat]) : value
              );
            return [isoTime(bucket.at), ...names.map((column) => about[column] ?? null), ...shown];
          });
        }
      }
    }
  }

  const figureNames = metrics.flatMap((name) =>
    isStat(name) ? STATS.map((stat) => `${name}.${stat}`) : name
  );
  return { header: ["time", ...names, ...figureNames], lines: lines() };
}
