import type { Band } from "../domain/band.ts";

export const BAND_LABELS: [Band, string][] = [["2G", "2.4 GHz"], ["5G", "5 GHz"], ["6G", "6 GHz"]];
