import type { PingRound } from "../../domain/agent/pings.ts";
import type { Sample } from "../../domain/kpis/sample.ts";
import { QUARTER, startOf, type Tier } from "../../domain/kpis/tiers.ts";
import type { Row } from "./columns.ts";
import {
  CLIENT,
  clientFigures,
  GROUP,
  groupFigures,
  radioFigures,
  radioOf,
  SideBySide,
} from "./figures.ts";
import { PING, pingRows } from "./pings.ts";

/** The figures of an AP, or of the fleet, from `at` for one step. A sample is a bucket of one. */
export interface Bucket {
  at: number;
  zoneId: string | null;
  rows: Record<string, Row>;
}

export const WHOLE = "all";

type RowKind = "radio" | "wlan" | "zone" | "client" | "ping";

export function rowKey(kind: RowKind, id: string): string {
  return `${kind} ${id}`;
}

export function idIn(key: string): string {
  return key.slice(key.indexOf(" ") + 1);
}

export function isKind(key: string, kind: RowKind): boolean {
  return key.startsWith(`${kind} `);
}

/** The rows that a reader wants: one by its key, those of some kinds, or all. */
export type Selection = { key: string } | { kinds: (RowKind | typeof WHOLE)[] };

export const EVERY_ROW: Selection = { kinds: [WHOLE, "radio", "wlan", "zone", "client", "ping"] };

export function selects(selection: Selection, key: string): boolean {
  if ("key" in selection) return selection.key === key;
  return selection.kinds.some((kind) => key.startsWith(kind));
}

export function selectsKind(selection: Selection, kind: RowKind): boolean {
  return "key" in selection ? isKind(selection.key, kind) : selection.kinds.includes(kind);
}

function columnsOf(key: string): typeof CLIENT | typeof GROUP | typeof PING {
  return isKind(key, "client") ? CLIENT : isKind(key, "ping") ? PING : GROUP;
}

/** `row` is copied, never kept. */
function mergeRow(rows: Bucket["rows"], key: string, { figures, last }: Row): void {
  const into = rows[key];
  if (!into) return void (rows[key] = { figures: figures.slice(), last });
  columnsOf(key).merge(into.figures, figures);
  if (last) into.last = last;
}

export function bucketOf(sample: Sample, selection: Selection): Bucket {
  const { time: at, zoneId, radios, networks, clients } = sample;
  const rows: Bucket["rows"] = {};
  if (selects(selection, WHOLE)) rows[WHOLE] = { figures: groupFigures(sample, radios, clients) };
  for (const radio of radios) {
    const key = rowKey("radio", radio.radio);
    if (!selects(selection, key)) continue;
    const { channel, channelWidth } = radio;
    rows[key] = { figures: radioFigures(sample, radio), last: { channel, channelWidth } };
  }
  for (const { wlanId } of networks) {
    const key = wlanId && rowKey("wlan", wlanId);
    if (!key || rows[key] || !selects(selection, key)) continue;
    const own = clients.filter(({ network }) => networks[network]!.wlanId === wlanId);
    rows[key] = { figures: groupFigures(sample, [], own) };
  }
  for (const client of selectsKind(selection, "client") ? clients : []) {
    const key = rowKey("client", client.mac);
    if (!selects(selection, key)) continue;
    const { ssid, radio } = networks[client.network]!;
    const { ip, phy } = client;
    const last = { ssid, radio, channel: radioOf(sample, client)?.channel ?? null, ip, phy };
    mergeRow(rows, key, { figures: clientFigures(sample, client), last });
  }
  return { at, zoneId, rows };
}

export function bucketOfPings(round: PingRound, selection: Selection): Bucket {
  const rows = pingRows(round).map(([target, row]) => [rowKey("ping", target), row] as const);
  return {
    at: round.at,
    zoneId: null,
    rows: Object.fromEntries(rows.filter(([key]) => selects(selection, key))),
  };
}

/** Merges buckets, oldest first, into one. */
export function merged(at: number, buckets: Bucket[]): Bucket {
  const rows: Bucket["rows"] = {};
  for (const bucket of buckets) {
    for (const key in bucket.rows) mergeRow(rows, key, bucket.rows[key]!);
  }
  return { at, zoneId: buckets.findLast(({ zoneId }) => zoneId)?.zoneId ?? null, rows };
}

export function coarsened(buckets: Bucket[], tier: Tier): Bucket[] {
  const groups = Map.groupBy(buckets, ({ at }) => startOf(tier, at));
  return [...groups].map(([at, group]) => merged(at, group));
}

export function shownRows(rows: Bucket["rows"]): Record<string, object> {
  return Object.fromEntries(
    Object.entries(rows).map((
      [key, { figures, last }],
    ) => [key, { ...last, ...columnsOf(key).show(figures) }]),
  );
}

/** Gathers APs' quarters of an hour into the fleet's, which have a row for each zone and WLAN. */
export class FleetBuckets {
  readonly #groups = new Map<number, Map<string, SideBySide>>();

  add({ at, zoneId, rows }: Bucket): void {
    const groups = this.#groups.get(at) ?? new Map<string, SideBySide>();
    this.#groups.set(at, groups);
    const whole = rows[WHOLE];
    const parts = zoneId && whole ? { ...rows, [rowKey("zone", zoneId)]: whole } : rows;
    for (const [key, { figures }] of Object.entries(parts)) {
      if (!groups.has(key)) groups.set(key, new SideBySide());
      groups.get(key)!.add(figures);
    }
  }

  buckets(): Bucket[] {
    return [...this.#groups].sort(([a], [b]) => a - b).map(([at, groups]) => {
      const span = Math.min(QUARTER.step / 1000, groups.get(WHOLE)?.longestSeconds ?? 0);
      const rows = [...groups].map(([key, group]) => [key, { figures: group.figures(span) }]);
      return { at, zoneId: null, rows: Object.fromEntries(rows) };
    });
  }
}
