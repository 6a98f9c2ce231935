import { z } from "zod";
import { Band } from "../../domain/shared/band.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { Scan } from "../../domain/scans/events.ts";
import { Serial } from "../../domain/shared/serial.ts";
import { scansStream } from "../../domain/streams.ts";
import { findEvents } from "../events/event-queries.ts";
import type { EventStore } from "../ports/event-store.ts";

/** A scan may hold 1,000 networks. */
export const MAX_SCANS_PER_PAGE = 100;
/** How many failed scans may lie on top of an AP's latest result. */
const MAX_FAILURES_SKIPPED = 20;

export const ScanView = Scan.extend({ serial: z.string(), time: z.iso.datetime() })
  .meta({ id: "Scan" });
export type ScanView = z.infer<typeof ScanView>;

export const NeighbourFilter = z.object({
  ssid: z.string().max(64).describe("Part of an SSID, in any case"),
  bssid: Serial,
  band: Band,
}).partial();
export type NeighbourFilter = z.infer<typeof NeighbourFilter>;

function view(serial: string, event: RecordedEvent, filter: NeighbourFilter): ScanView {
  const scan = event.data as Scan;
  const neighbours = scan.neighbours.filter(({ ssid, bssid, band }) =>
    (!filter.ssid || ssid?.toLowerCase().includes(filter.ssid.toLowerCase())) &&
    (!filter.bssid || bssid.replaceAll(":", "") === filter.bssid) &&
    (!filter.band || band === filter.band)
  );
  return { serial, time: event.metadata.time, ...scan, neighbours };
}

/** Newest first. */
export async function scansOf(
  store: EventStore,
  serial: string,
  { limit, cursor, ...filter }: { limit: number; cursor?: string } & NeighbourFilter,
): Promise<{ items: ScanView[]; next: string | null }> {
  const { items, next } = await findEvents(store, {
    stream: scansStream(serial),
    order: "desc",
    limit: Math.min(limit, MAX_SCANS_PER_PAGE),
    cursor,
  });
  return { items: items.map((event) => view(serial, event, filter)), next };
}

/** An AP's latest result; null if it has none, or heard nothing that a filter asks for. */
export async function latestScan(
  store: EventStore,
  serial: string,
  filter: NeighbourFilter,
): Promise<ScanView | null> {
  for (const limit of [1, MAX_FAILURES_SKIPPED + 1]) {
    const events = await store.read(scansStream(serial), { backwards: true, limit });
    const event = events.find(({ data }) => (data as Scan).failure === null);
    if (events.length > 0 && !event) continue;
    const scan = event && view(serial, event, filter);
    const filtered = filter.ssid || filter.bssid || filter.band;
    return scan && (!filtered || scan.neighbours.length > 0) ? scan : null;
  }
  return null;
}
