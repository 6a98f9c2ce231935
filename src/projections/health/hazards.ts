// The notices for a configuration that is applied, and still costs clients their service.
import { MINUTE } from "../../domain/shared/durations.ts";
import { clipped } from "../../domain/shared/text.ts";
import { currentLookups } from "../models/current-lookups.ts";
import { expectedConfig, type Hazard } from "../expected-state/expected-config.ts";
import { accessPointState, type Models } from "../models/models.ts";
import type { Review } from "./review.ts";

/** Time enough to install or update the agent on an AP that has just connected. */
const AGENT_GRACE_MS = 5 * MINUTE;

const ALL_CLEAR: Record<Hazard, string> = {
  "vlan-at-risk":
    "No VLAN is at risk now. Without the agent, a reboot brings back one that is lost",
  "gre-mtu": "The tunnels carry packets as large as the zone's greMtu",
};

export function reviewHazards(models: Models, serial: string, review: Review): void {
  const { session, lastPush } = accessPointState(models, serial);
  if (!session || lastPush?.outcome.status !== "applied") return;
  // Every reconnection comes here, so an AP that can have no hazard is spared the rendering.
  const { profileId } = models.network.accessPoints.get(serial)!;
  const isSuspect = review.open.some(({ kind }) => kind in ALL_CLEAR) ||
    currentLookups(models).wlansInProfile(profileId)
      .some(({ greGateway, radius, psks }) => greGateway || radius || psks.length > 0);
  const expected = isSuspect ? expectedConfig(models, serial) : null;
  if (expected?.fingerprint !== lastPush.fingerprint) return;

  for (const [kind, hazard] of Object.entries(expected.hazards) as [Hazard, string | null][]) {
    const reason = hazard && clipped(hazard, 500);
    const notice = review.open.find((one) => one.kind === kind);
    if (!reason) review.fine(kind, ALL_CLEAR[kind]);
    // A notice keeps its reason. Clearing it has the AP looked at again, which opens the next.
    else if (notice && notice.reason !== reason) review.fine(kind, "The fault is another one now");
    else if (review.reached(Date.parse(session.since) + AGENT_GRACE_MS)) {
      review.wrong(kind, "warning", reason);
    }
  }
}
