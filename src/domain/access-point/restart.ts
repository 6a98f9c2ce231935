// When an AP last restarted its network: it does so at each boot and for each configuration.
import type { AccessPointEvent } from "./events.ts";
import { NO_REBOOT } from "./upgrade.ts";

/** Longer than a slow AP's apply, and than the two minutes between the agent's RADIUS probes. */
const RESTART_SHOWS_MS = 180_000;

export interface Restart {
  /** `push` lasts until that push is settled. At `boot` the AP applies its newest file again. */
  stage: "boot" | "push" | "settled";
  time: string;
}

/** Whether a connection is the first of a uCentral client that has just started. */
export function isFreshClient(cause: string | null): boolean {
  return !NO_REBOOT.includes(cause ?? "socket");
}

export function evolveRestart(
  restart: Restart | null,
  { type, data }: AccessPointEvent,
  time: string,
): Restart | null {
  if (type === "ConfigurationSent") return { stage: "push", time };
  if (type === "ConfigurationApplied" || type === "ConfigurationRejected") {
    return { stage: "settled", time };
  }
  const booted = type === "AccessPointConnected" && isFreshClient(data.cause);
  return booted ? { stage: "boot", time } : restart;
}

/** Whether a restart at this time may still show. A clock that was set back does not prolong it. */
export function isRecent(time: string | null | undefined, now: number): boolean {
  const age = time ? now - Date.parse(time) : -1;
  return age >= 0 && age < RESTART_SHOWS_MS;
}

/** Whether a push sent now could find an earlier apply still running. */
export function mayBeApplying(restart: Restart | null, now: number): boolean {
  return restart?.stage === "push" || (restart?.stage === "boot" && isRecent(restart.time, now));
}
