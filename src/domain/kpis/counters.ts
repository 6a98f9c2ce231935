import type { Airtime } from "./report-radios.ts";
import type { Counters } from "./report.ts";
import { WRAP } from "../shared/reported.ts";

export const UNKNOWN: Counters = {
  txBytes: null,
  rxBytes: null,
  txPackets: null,
  rxPackets: null,
  txFailed: null,
};

/** `total` may have been carried past 2^32 here, while the AP's counter wraps. */
function growth(total: number | null, now: number | null): number | null {
  if (total === null || now === null) return null;
  if (now >= total) return now - total;
  return now < WRAP ? ((now - total) % WRAP + WRAP) % WRAP : null;
}

/** No count of packets or milliseconds runs through half its range between two reports. */
function slowGrowth(total: number | null, now: number | null): number | null {
  const grown = growth(total, now);
  return grown !== null && grown < WRAP / 2 ? grown : null;
}

/** How far each counter of one association went. Null if the driver has reset them. */
export function advance(
  before: Counters,
  now: Counters,
): { added: Counters; total: Counters } | null {
  const added: Counters = {
    txBytes: growth(before.txBytes, now.txBytes),
    rxBytes: growth(before.rxBytes, now.rxBytes),
    txPackets: slowGrowth(before.txPackets, now.txPackets),
    rxPackets: slowGrowth(before.rxPackets, now.rxPackets),
    txFailed: slowGrowth(before.txFailed, now.txFailed),
  };
  // Bytes alone cannot tell a wrap from a reset, but packets can.
  const fell = (name: keyof Counters): boolean =>
    added[name] === null && before[name] !== null && now[name] !== null;
  if (fell("txPackets") || fell("rxPackets")) return null;
  const carried = (name: keyof Counters): number | null =>
    added[name] === null ? now[name] : before[name]! + added[name];
  const total: Counters = {
    txBytes: carried("txBytes"),
    rxBytes: carried("rxBytes"),
    txPackets: carried("txPackets"),
    rxPackets: carried("rxPackets"),
    txFailed: carried("txFailed"),
  };
  return { added, total };
}

/** In percent: busy, receiving and transmitting. */
export function airtimeShares(before: Airtime, now: Airtime): (number | null)[] {
  const active = slowGrowth(before.active, now.active);
  return (["busy", "rx", "tx"] as const).map((name) => {
    const spent = slowGrowth(before[name], now[name]);
    // The counters are read one after another, so a little over 100% is no fault.
    if (!active || spent === null || spent > active * 1.05) return null;
    return Math.min(100, Math.round(spent / active * 100_000) / 1000);
  });
}
