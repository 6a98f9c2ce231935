import type { Connection } from "../../domain/access-point/events.ts";
import type { RecordedEvent } from "../../domain/event.ts";

export const FLAPPING_DROPS = 5;
export const LOOPING_BOOTS = 3;

/** The last few times that an AP dropped its link or started again without being told to. */
export interface Stability {
  drops: number[];
  boots: number[];
  /** The last connection was ended by the AP, and not by the controller. */
  dropped: boolean;
  crashedAt: number | null;
}

export const STEADY: Stability = { drops: [], boots: [], dropped: false, crashedAt: null };

/** What an AP says after it restarted on a command. */
const COMMANDED = ["reboot", "factory", "upgrade", "transfer", "certupdate", "fixedconfig"];

/** Null if the event says nothing about it. */
export function stabilityAfter(
  before: Stability,
  { type, data, metadata }: RecordedEvent,
): Stability | null {
  const time = Date.parse(metadata.time);
  if (type === "AccessPointDisconnected") {
    const dropped = metadata.actor.kind === "access-point";
    return {
      ...before,
      dropped,
      drops: dropped ? [...before.drops, time].slice(-FLAPPING_DROPS) : before.drops,
    };
  }
  if (type !== "AccessPointConnected") return null;
  const { cause } = data as Connection;
  if (cause !== null && COMMANDED.includes(cause)) {
    return before.dropped ? { ...before, drops: before.drops.slice(0, -1) } : null;
  }
  const booted = before.dropped && cause !== null && cause !== "socket";
  return {
    ...before,
    boots: booted ? [...before.boots, time].slice(-LOOPING_BOOTS) : before.boots,
    crashedAt: cause === "crashlog" ? time : before.crashedAt,
  };
}
