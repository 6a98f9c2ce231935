import { z } from "zod";
import type { EventOf } from "../shared/event.ts";

export const RefusalRecord = z.object({
  address: z.string(),
  /** The AP that the peer said it was, proven or not. */
  serial: z.string().nullable(),
  /** Only a name that exists: people mistype passwords into the name field. */
  account: z.string().nullable(),
  reason: z.string(),
  /** How many refusals the rate limit left out since the last one recorded. */
  suppressed: z.int(),
});
export type RefusalRecord = z.infer<typeof RefusalRecord>;

export const refusalEvents = {
  ConnectionRefused: RefusalRecord,
  EnrollmentRefused: RefusalRecord,
  SignInRefused: RefusalRecord,
  /** An API request with a bad token, or beyond the caller's role. */
  RequestRefused: RefusalRecord,
};

export type RefusalEvent = EventOf<typeof refusalEvents>;
