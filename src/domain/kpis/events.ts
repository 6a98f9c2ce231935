import { z } from "zod";
import { Band } from "../shared/band.ts";
import type { EventOf } from "../shared/event.ts";

/** `at` is in milliseconds since 1970, and never falls within a stream. */
export const kpiEvents = {
  /** The sample is the attachment. Its cause is the state report. */
  KpiSampleRecorded: z.object({ at: z.int(), clients: z.int() }),
  /** `at` is its start. Its rows of figures are the attachment. */
  KpiBucketClosed: z.object({ at: z.int(), zoneId: z.string().nullable() }),
};

export const Association = z.object({
  mac: z.string(),
  serial: z.string(),
  ssid: z.string().nullable(),
  wlanId: z.string().nullable(),
  radio: z.string().nullable(),
  band: Band.nullable(),
  ip: z.string().nullable(),
  startedAt: z.iso.datetime(),
  lastSeenAt: z.iso.datetime(),
  bytesToClient: z.number().nullable(),
  bytesFromClient: z.number().nullable(),
});
export type Association = z.infer<typeof Association>;

/** Both follow from state reports alone. After a crash one may be recorded twice. */
export const clientEvents = { ClientAssociated: Association, ClientLeft: Association };
export type ClientEvent = EventOf<typeof clientEvents>;
