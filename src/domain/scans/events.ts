import { z } from "zod";
import { Band } from "../shared/band.ts";

export const Neighbour = z.object({
  bssid: z.string(),
  ssid: z.string().nullable().describe("Null if it is hidden"),
  band: Band.nullable(),
  channel: z.int().nullable(),
  frequency: z.int().nullable().describe("In MHz"),
  signal: z.number().nullable().describe("In dBm"),
  clients: z.int().nullable().describe("As the neighbour advertises it"),
  utilization: z.number().nullable().describe("In percent, as the neighbour advertises it"),
});
export type Neighbour = z.infer<typeof Neighbour>;

export const Scan = z.object({
  commandId: z.string().nullable().describe("Null for a scheduled scan"),
  failure: z.string().nullable().describe("Why there is no result"),
  neighbours: z.array(Neighbour).describe("Strongest first"),
});
export type Scan = z.infer<typeof Scan>;

export const scanEvents = { WifiScanRecorded: Scan };
