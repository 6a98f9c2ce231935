import { z } from "zod";
import { type EventOf, typesOf } from "../shared/event.ts";
import {
  Assignment,
  FetchOutcome,
  FetchRequest,
  FirmwareImage,
  NewRollout,
  Scope,
  TargetStatus,
} from "./model.ts";

const id = z.string();
const serials = z.array(z.string());
const reason = z.string();

const fetchEvents = {
  FirmwareFetchRequested: FetchRequest,
  FirmwareFetchProgressed: z.object({ id, bytes: z.int(), totalBytes: z.int().nullable() }),
  FirmwareFetchEnded: z.object({
    id,
    status: FetchOutcome,
    reason: reason.nullable(),
    firmwareId: id.nullable(),
  }),
};
export const FETCH_EVENTS = typesOf(fetchEvents);

const rolloutEvents = {
  RolloutCreated: NewRollout,
  /** These APs wait in it, for the first time or again. */
  RolloutExtended: z.object({ id, serials }),
  RolloutWaveStarted: z.object({ id, wave: z.int(), canary: z.boolean(), serials }),
  RolloutTargetsSettled: z.object({ id, status: TargetStatus, reason: reason.nullable(), serials }),
  RolloutHalted: z.object({ id, reason }),
  /** With `proven`, the canaries are not waited for again. */
  RolloutResumed: z.object({ id, proven: z.boolean() }),
  RolloutCompleted: z.object({ id }),
  RolloutCancelled: z.object({ id, reason }),
};
export const ROLLOUT_EVENTS = typesOf(rolloutEvents);

export const firmwareEvents = {
  FirmwareAdded: FirmwareImage,
  FirmwareVersionStated: z.object({ id, version: z.string() }),
  FirmwareDeleted: z.object({ id }),
  ...fetchEvents,
  FirmwareAssigned: Assignment,
  FirmwareUnassigned: z.object({ scope: Scope }),
  ...rolloutEvents,
};

export type FirmwareEvent = EventOf<typeof firmwareEvents>;
