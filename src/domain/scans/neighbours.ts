import { z } from "zod";
import { bandOfFrequency } from "../shared/channels.ts";
import { macOf, Serial } from "../shared/serial.ts";
import { clipped } from "../shared/text.ts";
import type { Neighbour } from "./events.ts";

export const MAX_NEIGHBOURS = 1_000;

const count = z.int().nonnegative().nullable().catch(null);

/** One odd field costs that field only. */
const Reported = z.object({
  bssid: Serial,
  ssid: z.string().catch(""),
  channel: count,
  frequency: count,
  signal: z.number().min(-150).max(0).nullable().catch(null),
  sta_count: count,
  ch_util: z.int().min(0).max(255).nullable().catch(null),
});

function neighbourOf(reported: z.infer<typeof Reported>): Neighbour {
  const { bssid, ssid, channel, frequency, signal, sta_count, ch_util } = reported;
  return {
    bssid: macOf(bssid),
    // A hidden network sends no name, or as many zero bytes as its name has.
    ssid: ssid.replaceAll("\0", "") ? clipped(ssid, 33).toWellFormed() : null,
    band: frequency === null ? null : bandOfFrequency(frequency),
    channel: channel || null,
    frequency,
    signal,
    clients: sta_count,
    utilization: ch_util === null ? null : Math.round(ch_util / 255 * 1000) / 10,
  };
}

/** Reads `status.scan` of a reply: each BSS once, the strongest first. */
export function readNeighbours(scan: unknown[]): Neighbour[] {
  const neighbours = scan.flatMap((entry) => Reported.safeParse(entry).data ?? []).map(neighbourOf)
    .sort((a, b) => (b.signal ?? -999) - (a.signal ?? -999));
  const copies = Map.groupBy(neighbours, ({ bssid, frequency }) => `${bssid} ${frequency}`);
  return [...copies.values()].map(([strongest]) => strongest!).slice(0, MAX_NEIGHBOURS);
}
