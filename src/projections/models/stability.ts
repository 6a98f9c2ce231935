import { isOfType } from "../../domain/catalogue.ts";
import { PUSH_ANSWERS } from "../../domain/access-point/events.ts";
import { isFreshClient, isRecent } from "../../domain/access-point/restart.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";

export const FLAPPING_DROPS = 5;
export const LOOPING_BOOTS = 3;

/** The last few times that an AP dropped its link or started again without being told to. */
export interface Stability {
  drops: number[];
  boots: number[];
  /** The last connection was ended by the AP, and not by the controller. */
  dropped: boolean;
  /** The controller made its client restart, which then repeats why the AP last booted. */
  moving: boolean;
  /** When a push was sent that is not settled. Applying it may cost the AP its connection. */
  pushedAt: string | null;
  crashedAt: number | null;
}

export const STEADY: Stability = {
  drops: [],
  boots: [],
  dropped: false,
  moving: false,
  pushedAt: null,
  crashedAt: null,
};

/** What an AP says after it restarted on a command. */
const COMMANDED = ["reboot", "factory", "upgrade", "transfer", "certupdate", "fixedconfig"];

/** Null if the event says nothing about it. */
export function stabilityAfter(
  before: Stability,
  event: RecordedEvent,
): Stability | null {
  const { type, metadata } = event;
  const time = Date.parse(metadata.time);
  if (isOfType(event, ["MoveStarted", "TakeoverStarted"])) return { ...before, moving: true };
  if (isOfType(event, ["RenewalStarted"])) {
    return { ...before, moving: event.data.restarts === true };
  }
  if (isOfType(event, ["MoveFailed", "TakeoverFailed", "RenewalFailed"])) {
    return { ...before, moving: false };
  }
  // Adoption restarts the client, and begins a new life.
  if (isOfType(event, ["AdoptionStepStarted"]) && event.data.step === "gateway") {
    return { ...STEADY, moving: true };
  }
  if (type === "UpgradeAccepted") return { ...before, moving: true };
  if (type === "ConfigurationSent") return { ...before, pushedAt: metadata.time };
  if (isOfType(event, PUSH_ANSWERS)) return { ...before, pushedAt: null };
  if (type === "AccessPointDisconnected") {
    const dropped = metadata.actor.kind === "access-point" && !before.moving;
    const counts = dropped && !isRecent(before.pushedAt, time);
    return {
      ...before,
      dropped,
      drops: counts ? [...before.drops, time].slice(-FLAPPING_DROPS) : before.drops,
    };
  }
  if (!isOfType(event, ["AccessPointConnected"])) return null;
  const { cause } = event.data;
  const commanded = COMMANDED.includes(cause ?? "");
  const booted = before.dropped && !commanded && isFreshClient(cause);
  return {
    drops: before.dropped && commanded ? before.drops.slice(0, -1) : before.drops,
    boots: booted ? [...before.boots, time].slice(-LOOPING_BOOTS) : before.boots,
    dropped: false,
    moving: false,
    pushedAt: null,
    crashedAt: cause === "crashlog" ? time : before.crashedAt,
  };
}
