import { z } from "zod";

export const BANDS = ["2G", "5G", "6G"] as const;
export const Band = z.enum(BANDS);
export type Band = z.infer<typeof Band>;

export function perBand<Value>(value: (band: Band) => Value): Record<Band, Value> {
  return { "2G": value("2G"), "5G": value("5G"), "6G": value("6G") };
}
