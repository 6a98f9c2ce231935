// An AP's own apply or boot takes its radios and its network down for a while. That is no fault.
import { isRecent } from "../../domain/access-point/restart.ts";
import type { AccessPointState } from "../../domain/access-point/state.ts";

/** Whether a push is under way, so that what the AP reports now counts for nothing. */
export function isApplying({ restart }: AccessPointState, now: number): boolean {
  return restart?.stage === "push" && isRecent(restart.time, now);
}

/** The agent shows a probe's result until the next, so it outlasts a restart or an outage. */
export function mayBeStaleProbe({ restart, session }: AccessPointState, now: number): boolean {
  return isRecent(restart?.time, now) || isRecent(session?.since, now);
}
