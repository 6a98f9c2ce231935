import { sha256 } from "../shared/fingerprint.ts";

/** Each AP has its own moment in the interval, so that neighbours do not go off channel at once. */
export function nextScanTime(serial: string, intervalMinutes: number, now: number): number {
  const interval = intervalMinutes * 60_000;
  const offset = parseInt(sha256(serial).slice(0, 12), 16) % interval;
  return (Math.floor((now - offset) / interval) + 1) * interval + offset;
}
