import { z } from "zod";

export const Grade = z.enum(["normal", "warning", "critical"]);
export type Grade = z.infer<typeof Grade>;

export const SnrGrade = z.enum(["excellent", "very-good", "good", "poor"]);
export const RssiGrade = z.enum(["good", "fair", "poor"]);

export function gradeSnr(snr: number | null): z.infer<typeof SnrGrade> | null {
  if (snr === null) return null;
  return snr >= 40 ? "excellent" : snr >= 30 ? "very-good" : snr >= 20 ? "good" : "poor";
}

export function gradeRssi(rssi: number | null): z.infer<typeof RssiGrade> | null {
  if (rssi === null) return null;
  return rssi >= -70 ? "good" : rssi >= -80 ? "fair" : "poor";
}

function rising(warnsFrom: number, criticalAbove: number): (value: number | null) => Grade | null {
  return (value) =>
    value === null
      ? null
      : value > criticalAbove
      ? "critical"
      : value >= warnsFrom
      ? "warning"
      : "normal";
}

export const gradeClientCount = rising(50, 60);
export const gradeUtilization = rising(85, 90);
/** In Mb/s, both directions of all a radio's clients. */
export const gradeThroughput = rising(1_000, 1_500);

export function gradeMcs(mean: number | null): Grade | null {
  if (mean === null) return null;
  return mean > 5 ? "normal" : mean >= 2 ? "warning" : "critical";
}
